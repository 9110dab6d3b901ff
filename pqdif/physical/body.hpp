// A record's tree of elements to and from the bytes of its uncompressed body.
#pragma once

#include "pqdif/physical/element.hpp"
#include "pqdif/physical/limits.hpp"

namespace pqdif {

std::string encode_body(const std::vector<Element>& elements);

// Throws an Error. Time and memory are in proportion to the body's size, whatever its links say.
std::vector<Element> decode_body(std::string_view body, const Limits& limits = {});

}  // namespace pqdif
