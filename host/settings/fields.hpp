// Kinds of value that several settings and requests share. A mistake is an InputError.
#pragma once

#include "host/base/json.hpp"

namespace sagitta {

// One of `words`, in any letter case.
std::string read_word(const JsonField& field, const std::vector<std::string_view>& words);

// "02:30", as the time since midnight.
std::chrono::minutes read_time_of_day(const JsonField& field);

// The items of a list, or the one value that stands in its place.
std::vector<JsonField> one_or_more(const JsonField& field, size_t most);

// "a, b or c", for a message.
std::string either_of(const std::vector<std::string>& choices);

// The codes that a list of names and patterns chooses: each once, and in the order asked for.
// `offered` are indexes into `codes`. A name or a pattern that matches none of them is refused, as
// no `noun`.
std::vector<size_t> choose_codes(const std::vector<JsonField>& items,
                                 const std::vector<std::string>& codes,
                                 const std::vector<size_t>& offered, std::string_view noun);

}  // namespace sagitta
