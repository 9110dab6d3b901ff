#include "rest/routes/arguments.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/base/text.hpp"

namespace sagitta::rest {
namespace {

constexpr size_t kMostVariables = 10000;

const std::string& code_of(size_t quantity) {
  return catalogue()[quantity].code;
}

}  // namespace

TimeFrame read_time_frame(const JsonField& query) {
  const TimeFrame frame{query.at("start").time(), query.at("end").time()};
  if (frame.end < frame.start) {
    query.fail(R"("end" lies before "start")");
  }
  return frame;
}

std::optional<Utc> read_time(const JsonField& query, std::string_view key) {
  const auto field = query.find(key);
  return field ? std::optional(field->time()) : std::nullopt;
}

std::string read_format(const JsonField& query, const std::vector<std::string_view>& formats) {
  const auto field = query.find("format");
  return field ? read_word(*field, formats) : std::string(formats.front());
}

bool read_flag(const JsonField& query, std::string_view key) {
  const auto field = query.find(key);
  return field && field->boolean();
}

Period read_period(const JsonField& query) {
  const auto field = query.find("interval");
  if (!field) {
    return Period::k10Minutes;
  }
  const std::optional<Period> period = parse_period(field->text());
  if (!period) {
    field->fail(fmt::format("expected {}, found {}", kPeriodChoices, quote(field->text())));
  }
  return *period;
}

std::vector<size_t> read_variables(const JsonField& query, Period period) {
  const std::vector<size_t>& kept = kept_variables_of(period);
  const std::string noun = kept.size() == variable_codes().size()
                               ? "variable"
                               : fmt::format("variable of {} intervals", period_name(period));
  return choose_codes(one_or_more(query.at("vars"), kMostVariables), variable_codes(), kept, noun);
}

std::vector<size_t> read_quantities(const JsonField& list, const std::vector<size_t>& all,
                                    std::string_view noun) {
  static const std::vector<std::string> codes = column_of(&Quantity::code);
  return choose_codes(one_or_more(list, kMostVariables), codes, all, noun);
}

std::vector<std::string> read_instantaneous(const JsonField& query) {
  const auto list = query.find("vars");
  if (!list) {
    return {};
  }
  const std::vector<size_t> chosen =
      read_quantities(*list, quantities_with(&Quantity::instantaneous), "instantaneous variable");
  std::vector<std::string> codes(chosen.size());
  std::ranges::transform(chosen, codes.begin(), code_of);
  return codes;
}

comtrade::Form read_comtrade_form(const JsonField& query) {
  const auto field = query.find("comtrade");
  if (!field) {
    return comtrade::Form::k1999Binary;
  }
  const std::optional<comtrade::Form> form = comtrade::parse_form(field->text());
  if (!form) {
    field->fail(fmt::format("expected one of {}; found {}", comtrade::form_choices(),
                            quote(field->text())));
  }
  return *form;
}

}  // namespace sagitta::rest
