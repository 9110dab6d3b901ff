#include "host/formats/pqdif/import/channel_words.hpp"

#include <algorithm>
#include <cctype>

#include "host/base/text.hpp"

namespace sagitta::pqdif_import {
namespace {

bool is_among(std::string_view word, std::initializer_list<std::string_view> wanted) {
  return std::ranges::find(wanted, word) != wanted.end();
}

}  // namespace

ChannelWords::ChannelWords(std::string_view name) {
  unsigned char last = ' ';
  for (const unsigned char letter : to_lower(name)) {
    const bool goes_on =
        std::isalnum(last) != 0 && (std::isdigit(last) != 0) == (std::isdigit(letter) != 0);
    if (std::isalnum(letter) != 0) {
      (goes_on ? words_.back() : words_.emplace_back()) += static_cast<char>(letter);
    }
    last = letter;
  }
}

bool ChannelWords::has(std::initializer_list<std::string_view> wanted) const {
  return std::ranges::any_of(words_,
                             [&](const std::string& word) { return is_among(word, wanted); });
}

std::optional<int> ChannelWords::order() const {
  constexpr int64_t kHighestOrder = 9999;
  for (size_t place = 0; place < words_.size(); ++place) {
    const std::optional<int64_t> number = parse_integer(words_[place]);
    const bool is_announced =
        place > 0 && is_among(words_[place - 1], {"h", "hg", "harm", "harmonic", "order"});
    const bool is_ordinal = place + 1 < words_.size() &&
                            is_among(words_[place + 1], {"st", "nd", "rd", "th"}) &&
                            has({"harm", "harmonic"});
    if (number && *number <= kHighestOrder && (is_announced || is_ordinal)) {
      return static_cast<int>(*number);
    }
  }
  return has({"fund", "fnd", "fundamental"}) ? std::optional(1) : std::nullopt;
}

}  // namespace sagitta::pqdif_import
