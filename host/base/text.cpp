#include "host/base/text.hpp"

#include <fnmatch.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <memory>

namespace sagitta {
namespace {

bool is_padding(char c) {
  return c <= ' ' && (c == ' ' || (c >= '\t' && c <= '\r') || c == '\0' || c == '\x1a');
}

template <typename T>
std::optional<T> parse(std::string_view text) {
  text = trim(text);
  if (text.starts_with('+') && !text.starts_with("+-")) {
    text.remove_prefix(1);
  }
  T value{};
  const char* end = std::to_address(text.end());
  const auto result = std::from_chars(std::to_address(text.begin()), end, value);
  if (result.ec != std::errc() || result.ptr != end) {
    return std::nullopt;
  }
  return value;
}

}  // namespace

std::string_view trim(std::string_view text) {
  while (!text.empty() && is_padding(text.front())) {
    text.remove_prefix(1);
  }
  while (!text.empty() && is_padding(text.back())) {
    text.remove_suffix(1);
  }
  return text;
}

std::string with_capital(std::string text) {
  if (!text.empty()) {
    text.front() = static_cast<char>(std::toupper(static_cast<unsigned char>(text.front())));
  }
  return text;
}

std::string to_lower(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    c = c >= 'A' && c <= 'Z' ? static_cast<char>(c - 'A' + 'a') : c;
  }
  return lower;
}

// Fields are mostly too short for a search by memchr to pay.
[[gnu::flatten]] void split(std::string_view line, char separator,
                            std::vector<std::string_view>& fields) {
  fields.clear();
  const char* start = line.data();
  for (const char& c : line) {
    if (c == separator) {
      const std::string_view field = trim({start, &c});
      fields.emplace_back(field.data(), field.size());
      start = &c + 1;
    }
  }
  fields.push_back(trim({start, std::to_address(line.end())}));
}

std::vector<std::string_view> split(std::string_view line, char separator) {
  std::vector<std::string_view> fields;
  split(line, separator, fields);
  return fields;
}

std::optional<double> parse_number(std::string_view text) {
  const auto value = parse<double>(text);
  return value && std::isfinite(*value) ? value : std::nullopt;
}

std::optional<int64_t> parse_integer(std::string_view text) {
  return parse<int64_t>(text);
}

bool is_pattern(std::string_view text) {
  return text.find_first_of("*?") != std::string_view::npos;
}

bool matches_pattern(std::string_view text, std::string_view pattern) {
  return fnmatch(std::string(pattern).c_str(), std::string(text).c_str(), FNM_NOESCAPE) == 0;
}

std::string escape_html(std::string_view text) {
  std::string escaped;
  for (const char c : text) {
    const bool is_markup = std::string_view("&<>\"'").find(c) != std::string_view::npos;
    escaped += is_markup ? "&#" + std::to_string(c) + ';' : std::string(1, c);
  }
  return escaped;
}

std::string csv_cell(std::string_view text) {
  const std::string plain = printable(text);
  const bool is_formula = trim(plain).find_first_of("=+-@") == 0;
  std::string cell = is_formula ? "'" : "";
  for (size_t index = 0; index < plain.size(); ++index) {
    cell.append(plain[index] == '"' ? 2 : 1, plain[index]);
    // Where the semicolon is the separator, a spreadsheet begins a new cell even inside the quotes.
    if (plain[index] == ';' &&
        trim(std::string_view(plain).substr(index + 1)).find_first_of("=+-@\"") == 0) {
      cell += '\'';
    }
  }
  return is_formula || cell.find_first_of(",;\"") != std::string::npos ? '"' + cell + '"' : cell;
}

std::string counted(int64_t count, std::string_view noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string without_digits(std::string text) {
  std::erase_if(text, [](char c) { return (c >= '0' && c <= '9') || c == '.'; });
  return text;
}

std::string printable(std::string_view text) {
  std::string shown(text);
  std::ranges::replace_if(shown, [](unsigned char c) { return c < ' ' || c == 0x7f; }, '?');
  return shown;
}

std::string without_credentials(std::string_view text) {
  if (text.find("PRIVATE KEY") != std::string_view::npos) {
    return "***";
  }
  const size_t scheme_end = text.find("://");
  const size_t start = scheme_end != std::string_view::npos ? scheme_end + 3 : 0;
  std::string shown(text);
  if (const size_t at = shown.rfind('@');
      at != std::string::npos && at > start && shown.find(':') < at) {
    shown.replace(start, at - start, "***");
  }
  if (const size_t query = shown.find('?', start); start > 0 && query != std::string::npos) {
    shown.replace(query + 1, std::string::npos, "***");
  }
  return shown;
}

std::string quote(std::string_view given) {
  constexpr size_t kLongest = 60;
  const std::string shown = without_credentials(given);
  const std::string_view text = shown;
  size_t length = std::min(text.size(), kLongest);
  while (length > 0 && length < text.size() && (text[length] & 0xc0) == 0x80) {
    --length;  // The cut must not fall inside a UTF-8 character
  }
  return '"' + printable(text.substr(0, length)) + (length < text.size() ? "...\"" : "\"");
}

}  // namespace sagitta
