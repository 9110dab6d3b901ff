#include "host/settings/fields.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <set>

#include "host/base/text.hpp"

namespace sagitta {

std::string read_word(const JsonField& field, const std::vector<std::string_view>& words) {
  const auto found = std::ranges::find(words, to_lower(trim(field.text())));
  if (found == words.end()) {
    field.fail(
        fmt::format("expected one of {}; found {}", fmt::join(words, ", "), quote(field.text())));
  }
  return std::string(*found);
}

std::chrono::minutes read_time_of_day(const JsonField& field) {
  const std::string text = field.text();
  const std::vector<std::string_view> parts = split(text, ':');
  const int64_t hour = parse_integer(parts.front()).value_or(-1);
  const int64_t minute = parts.size() == 2 ? parse_integer(parts[1]).value_or(-1) : -1;
  if (hour < 0 || hour > 23 || minute < 0 || minute > 59) {
    field.fail("expected a time of day such as 02:30, found " + quote(text));
  }
  return std::chrono::minutes(60 * hour + minute);
}

std::vector<JsonField> one_or_more(const JsonField& field, size_t most) {
  return field.is_array() ? field.items(most) : std::vector{field};
}

std::string either_of(const std::vector<std::string>& choices) {
  std::string text;
  for (size_t index = 0; index < choices.size(); ++index) {
    const bool is_last = index + 1 == choices.size();
    text += (index == 0 ? "" : is_last ? " or " : ", ") + choices[index];
  }
  return text;
}

std::vector<size_t> choose_codes(const std::vector<JsonField>& items,
                                 const std::vector<std::string>& codes,
                                 const std::vector<size_t>& offered, std::string_view noun) {
  constexpr int kMostPatterns = 64;
  constexpr size_t kLongestPattern = 100;
  std::map<std::string_view, size_t> by_code;
  for (const size_t index : offered) {
    by_code[codes.at(index)] = index;
  }
  std::vector<size_t> chosen;
  std::set<size_t> taken;
  int patterns = 0;
  for (const JsonField& item : items) {
    const std::string text = item.text();
    std::vector<size_t> found;
    if (is_pattern(text) && (++patterns > kMostPatterns || text.size() > kLongestPattern)) {
      item.fail(fmt::format("a list has at most {} patterns, of {} characters each", kMostPatterns,
                            kLongestPattern));
    } else if (is_pattern(text)) {
      std::ranges::copy_if(offered, std::back_inserter(found),
                           [&](size_t index) { return matches_pattern(codes[index], text); });
    } else if (by_code.contains(text)) {
      found.push_back(by_code.at(text));
    }
    if (found.empty()) {
      item.fail(fmt::format("no {} {} {}", noun, is_pattern(text) ? "matches" : "is called",
                            quote(text)));
    }
    std::ranges::copy_if(found, std::back_inserter(chosen),
                         [&](size_t index) { return taken.insert(index).second; });
  }
  return chosen;
}

}  // namespace sagitta
