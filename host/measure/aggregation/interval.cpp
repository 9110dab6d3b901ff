#include "host/measure/aggregation/interval.hpp"

#include <array>
#include <numeric>

#include "host/base/text.hpp"
#include "host/measure/quantities/catalogue.hpp"

namespace sagitta {
namespace {

constexpr std::array<std::string_view, 5> kNames{"150-cycle", "10s", "10min", "2h", "extra"};

std::vector<size_t> list_all() {
  std::vector<size_t> all(variable_codes().size());
  std::iota(all.begin(), all.end(), 0);
  return all;
}

std::vector<size_t> list_main_averages() {
  std::vector<size_t> chosen;
  for (size_t index = 0; index < variables().size(); ++index) {
    const Variable& variable = variables()[index];
    if (catalogue()[variable.quantity].is_main && variable.statistic == Statistic::kAverage) {
      chosen.push_back(index);
    }
  }
  chosen.push_back(variable_index(kFlaggedCode));
  return chosen;
}

// The text in lower case, without the characters that only part words.
std::string plain(std::string_view text) {
  std::string letters = to_lower(text);
  std::erase_if(letters, [](char c) { return c == ' ' || c == '-' || c == '_'; });
  return letters;
}

}  // namespace

std::string_view period_name(Period period) {
  return kNames.at(static_cast<size_t>(period));
}

Duration length_of(Period period) {
  using namespace std::chrono_literals;
  constexpr std::array<Duration, 4> kLengths{3s, 10s, 10min, 2h};
  return kLengths.at(static_cast<size_t>(period));
}

std::optional<Period> parse_period(std::string_view text) {
  const std::string wanted = plain(text);
  for (size_t period = 0; period < kNames.size(); ++period) {
    if (wanted == plain(kNames.at(period))) {
      return static_cast<Period>(period);
    }
  }
  return wanted == "180cycle" || wanted == "3s" ? std::optional(Period::k150Cycles) : std::nullopt;
}

const std::vector<size_t>& variables_of(Period period) {
  static const std::vector<size_t> all = list_all();
  static const std::vector<size_t> frequency{variable_index("freq_avg"),
                                             variable_index(kFlaggedCode)};
  return period == Period::k10Seconds ? frequency : all;
}

const std::vector<size_t>& kept_variables_of(Period period) {
  static const std::vector<size_t> main_averages = list_main_averages();
  return period == Period::k150Cycles ? main_averages : variables_of(period);
}

}  // namespace sagitta
