#include "host/comtrade/dates.hpp"

#include <algorithm>
#include <string>

#include "host/base/text.hpp"

namespace sagitta::comtrade {
namespace {

// -1, which no date accepts, unless it is a number of up to four digits.
int small_number(std::string_view text) {
  const int64_t value = parse_integer(text).value_or(-1);
  return value >= 0 && value <= 9999 ? static_cast<int>(value) : -1;
}

std::string with_separator(std::string_view text, std::string_view others, char separator) {
  std::string uniform(text);
  std::ranges::replace_if(
      uniform, [&](char c) { return others.find(c) != std::string_view::npos; }, separator);
  return uniform;
}

}  // namespace

std::optional<Utc> parse_date_time(std::string_view date, std::string_view time, bool month_first) {
  const std::string date_text = with_separator(date, ".-", '/');
  const std::string time_text = with_separator(time, ".,", ':');
  const std::vector<std::string_view> day = split(date_text, '/');
  const std::vector<std::string_view> clock = split(time_text, ':');
  if (day.size() != 3 || clock.size() < 3 || clock.size() > 4) {
    return std::nullopt;
  }
  const std::string_view fraction = clock.size() == 4 ? clock[3] : "";
  if (fraction.find_first_not_of("0123456789") != std::string_view::npos) {
    return std::nullopt;
  }

  CivilTime civil{small_number(day[2]),
                  small_number(day[1]),
                  small_number(day[0]),
                  small_number(clock[0]),
                  small_number(clock[1]),
                  small_number(clock[2]),
                  fraction_to_nanoseconds(fraction)};
  if (day[0].size() == 4) {
    std::swap(civil.year, civil.day);
    return from_civil(civil);
  }
  if (civil.year >= 0 && civil.year < 100) {
    civil.year += civil.year < 70 ? 2000 : 1900;
  }
  if (month_first ? civil.day <= 12 : civil.month > 12) {
    std::swap(civil.day, civil.month);
  }
  return from_civil(civil);
}

Duration parse_time_code(std::string_view text) {
  const std::string code = with_separator(text, "H:", 'h');
  const bool west = code.starts_with('-');
  const auto parts = split(std::string_view(code).substr(west ? 1 : 0), 'h');
  const int hours = small_number(parts[0]);
  const int minutes = parts.size() > 1 ? std::max(small_number(parts[1]), 0) : 0;
  if (hours < 0 || hours > 14 || minutes > 59) {
    return {};
  }
  return std::chrono::minutes((west ? -1 : 1) * (60 * hours + minutes));
}

}  // namespace sagitta::comtrade
