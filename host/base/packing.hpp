// Turns the program's own state into compressed bytes for the disk, and back. A type takes part by
// a function `serialize` as the library cereal asks, with integers of a fixed width.
#pragma once

#include <cereal/archives/binary.hpp>
#include <cereal/types/array.hpp>
#include <cereal/types/chrono.hpp>
#include <cereal/types/deque.hpp>
#include <cereal/types/map.hpp>
#include <cereal/types/optional.hpp>
#include <cereal/types/string.hpp>
#include <cereal/types/vector.hpp>

#include <optional>
#include <sstream>

namespace sagitta {

// A stream of zlib, as other programs read it.
std::string deflate_bytes(std::string_view bytes);

std::string compress_bytes(std::string_view bytes);

// Returns nothing if the bytes are not whole, by zlib's own checksum.
std::optional<std::string> expand_bytes(std::string_view compressed);

template <typename... Values>
std::string pack_state(const Values&... values) {
  std::ostringstream bytes;
  cereal::BinaryOutputArchive archive(bytes);
  archive(values...);
  return compress_bytes(bytes.view());
}

// Returns false if the bytes are damaged, or were packed from other types.
template <typename... Values>
bool unpack_state(std::string_view packed, Values&... values) try {
  std::optional<std::string> expanded = expand_bytes(packed);
  if (!expanded) {
    return false;
  }
  std::istringstream bytes(std::move(*expanded));
  cereal::BinaryInputArchive archive(bytes);
  archive(values...);
  return bytes.peek() == EOF;
} catch (const std::exception&) {
  return false;
}

}  // namespace sagitta
