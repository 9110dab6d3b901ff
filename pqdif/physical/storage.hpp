// How a record's body is stored: its compression and its checksum.
#pragma once

#include "pqdif/physical/element.hpp"

namespace pqdif {

// The standard asks for "a 32 bit CRC", and writers have read that in all these ways.
enum class Checksum : uint8_t {
  kAbsent,
  kAdler32OfStored,  // What RecordWriter writes
  kAdler32OfInflated,
  kCrc32OfStored,
  kCrc32OfInflated,
  kWrong,
};

std::string_view name_of(Checksum kind);

uint32_t adler32_of(std::string_view bytes);
Checksum identify_checksum(uint32_t stated, std::string_view stored, std::string_view inflated);

// Whether the records after this container are compressed. Throws an Error for a method other than
// zlib on each record.
bool announces_compression(const Element& container);

std::string deflated(std::string_view body);

// Throws an Error, before taking any memory, if it is damaged or would exceed `most_bytes`.
std::string inflated(std::string_view stored, size_t most_bytes);

}  // namespace pqdif
