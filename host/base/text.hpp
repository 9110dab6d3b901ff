#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace sagitta {

// Trims white space, and also NUL and the DOS end-of-file mark, with which recorders pad.
std::string_view trim(std::string_view text);

// Only ASCII letters change.
std::string to_lower(std::string_view text);
std::string with_capital(std::string text);

// Replaces `fields` by the trimmed parts of `line`.
void split(std::string_view line, char separator, std::vector<std::string_view>& fields);
std::vector<std::string_view> split(std::string_view line, char separator);

// Both return nothing unless the whole text is one finite number.
std::optional<double> parse_number(std::string_view text);
std::optional<int64_t> parse_integer(std::string_view text);

// In a pattern, * stands for any run of characters and ? for any one.
bool is_pattern(std::string_view text);
bool matches_pattern(std::string_view text, std::string_view pattern);

// The result is safe between HTML tags and in a quoted attribute.
std::string escape_html(std::string_view text);

// Formats a cell of a CSV file. An apostrophe goes before text that a spreadsheet would take for a
// formula.
std::string csv_cell(std::string_view text);

// Replaces control characters, which a terminal would obey, by '?'.
std::string printable(std::string_view text);

// As in "1 file" and "2 files".
std::string counted(int64_t count, std::string_view noun);

// For comparing causes, whose figures may change while the cause stays.
std::string without_digits(std::string text);

// Puts *** in the place of a private key, of "user:password" before an @, and of a URL's query.
std::string without_credentials(std::string_view text);

// A user's text for an error message: in quotes, short, and without control characters or
// credentials.
std::string quote(std::string_view given);

}  // namespace sagitta
