#include "pqdif/physical/storage.hpp"

#define ZLIB_CONST
#include <zlib.h>

#include <array>
#include <memory>

#include "pqdif/ids/ids.hpp"
#include "pqdif/physical/error.hpp"

namespace pqdif {
namespace {

const Bytef* zlib_bytes(std::string_view bytes) {
  return reinterpret_cast<const Bytef*>(bytes.data());
}

// Some writers start the sum from 0, and not from 1.
bool is_adler32(uint32_t stated, std::string_view bytes) {
  return stated == adler32_of(bytes) || stated == adler32_z(0, zlib_bytes(bytes), bytes.size());
}

bool is_crc32(uint32_t stated, std::string_view bytes) {
  return stated == crc32_z(0, zlib_bytes(bytes), bytes.size());
}

double setting(const Element& container, const Guid& tag) {
  const Element* element = find(container.children, tag);
  return element != nullptr ? element->number().value_or(0) : 0;
}

template <typename Take>
void inflate_in_pieces(std::string_view stored, const Take& take) {
  z_stream stream{};
  if (inflateInit(&stream) != Z_OK) {
    throw std::bad_alloc();
  }
  const std::unique_ptr<z_stream, int (*)(z_stream*)> closer(&stream, inflateEnd);
  stream.next_in = zlib_bytes(stored);
  stream.avail_in = static_cast<uInt>(stored.size());
  std::array<char, 1 << 16> piece;
  for (int result = Z_OK; result != Z_STREAM_END;) {
    stream.next_out = reinterpret_cast<Bytef*>(piece.data());
    stream.avail_out = piece.size();
    result = inflate(&stream, Z_NO_FLUSH);
    if (result != Z_OK && result != Z_STREAM_END) {
      throw Error(std::string("its compressed body is damaged: ") +
                  (stream.msg != nullptr ? stream.msg : "it ends too soon"));
    }
    take(std::string_view(piece.data(), piece.size() - stream.avail_out));
  }
}

}  // namespace

std::string_view name_of(Checksum kind) {
  constexpr std::array<std::string_view, 6> kNames{
      "none", "Adler-32", "Adler-32 before compression", "CRC-32", "CRC-32 before compression",
      "wrong"};
  return kNames.at(static_cast<size_t>(kind));
}

uint32_t adler32_of(std::string_view bytes) {
  return static_cast<uint32_t>(adler32_z(1, zlib_bytes(bytes), bytes.size()));
}

Checksum identify_checksum(uint32_t stated, std::string_view stored, std::string_view inflated) {
  if (stated == 0) {
    return Checksum::kAbsent;
  }
  if (is_adler32(stated, stored)) {
    return Checksum::kAdler32OfStored;
  }
  if (is_crc32(stated, stored)) {
    return Checksum::kCrc32OfStored;
  }
  if (is_crc32(stated, inflated)) {
    return Checksum::kCrc32OfInflated;
  }
  return is_adler32(stated, inflated) ? Checksum::kAdler32OfInflated : Checksum::kWrong;
}

bool announces_compression(const Element& container) {
  const double style = setting(container, tag::kCompressionStyleID);
  const double algorithm = setting(container, tag::kCompressionAlgorithmID);
  if (style == id::kCompStyleNone || algorithm == id::kCompAlgNone) {
    return false;
  }
  if (style != id::kCompStyleRecordlevel || algorithm != id::kCompAlgZlib) {
    throw Error("the file is compressed as a whole or by PKZIP, which version 1.5 gave up");
  }
  return true;
}

std::string deflated(std::string_view body) {
  uLongf size = compressBound(body.size());
  std::string packed(size, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, zlib_bytes(body), body.size()) !=
      Z_OK) {
    throw std::bad_alloc();
  }
  packed.resize(size);
  return packed;
}

// Nothing states the size, so a first pass measures it.
std::string inflated(std::string_view stored, size_t most_bytes) {
  size_t size = 0;
  inflate_in_pieces(stored, [&](std::string_view piece) {
    size += piece.size();
    if (size > most_bytes) {
      throw Error("it decompresses to more than the limit of " + std::to_string(most_bytes) +
                  " bytes");
    }
  });
  std::string body;
  body.reserve(size);
  inflate_in_pieces(stored, [&](std::string_view piece) { body += piece; });
  return body;
}

}  // namespace pqdif
