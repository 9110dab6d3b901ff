// The compressed bytes follow their expanded length, which is 32 bits, little-endian.
#include "host/base/packing.hpp"

#include <zlib.h>

#include <bit>
#include <cstring>

namespace sagitta {
namespace {

static_assert(std::endian::native == std::endian::little, "packed numbers are little-endian");

constexpr uint32_t kLargestState = uint32_t{16} << 20;

}  // namespace

std::string deflate_bytes(std::string_view bytes) {
  uLongf size = compressBound(bytes.size());
  std::string compressed(size, 0);
  if (compress2(reinterpret_cast<Bytef*>(compressed.data()), &size,
                reinterpret_cast<const Bytef*>(bytes.data()), bytes.size(), Z_BEST_SPEED) != Z_OK) {
    throw std::bad_alloc();
  }
  compressed.resize(size);
  return compressed;
}

std::string compress_bytes(std::string_view bytes) {
  const auto length = static_cast<uint32_t>(bytes.size());
  return std::string(reinterpret_cast<const char*>(&length), sizeof length) + deflate_bytes(bytes);
}

std::optional<std::string> expand_bytes(std::string_view compressed) {
  uint32_t length = 0;
  compressed.remove_prefix(compressed.copy(reinterpret_cast<char*>(&length), sizeof length));
  if (length > kLargestState) {
    return std::nullopt;
  }
  std::string bytes(length, 0);
  uLongf size = length;
  const int result =
      uncompress(reinterpret_cast<Bytef*>(bytes.data()), &size,
                 reinterpret_cast<const Bytef*>(compressed.data()), compressed.size());
  return result == Z_OK && size == length ? std::optional(std::move(bytes)) : std::nullopt;
}

}  // namespace sagitta
