// The fixed structures of a file (IEEE 1159.3, annex A).
#pragma once

#include "pqdif/physical/element.hpp"

namespace pqdif {

inline constexpr Guid kRecordSignature = guid("4a111440-e49f-11cf-9900-505144494600");

struct RecordHeader {
  Guid signature = kRecordSignature;
  Guid type;
  uint32_t header_bytes = sizeof(RecordHeader);
  uint32_t body_bytes = 0;  // As stored
  uint32_t next = 0;        // From the start of the file; 0 in the last record
  uint32_t checksum = 0;
  uint32_t reserved[4]{};
};
static_assert(sizeof(RecordHeader) == 64);

// A collection is a 32-bit count and these. A vector is a 32-bit count and its values.
struct Entry {
  Guid tag;
  Kind kind = Kind::kCollection;
  PhysicalType type = PhysicalType::kNone;
  uint8_t is_embedded = 0;  // A scalar of up to 8 bytes may stand in place of the last two fields
  uint8_t reserved = 0;
  uint32_t link = 0;  // From the start of the uncompressed body
  uint32_t size = 0;  // A collection's leaves its children out
};
static_assert(sizeof(Entry) == 28);

inline constexpr size_t kCountBytes = sizeof(uint32_t);
inline constexpr size_t kEmbeddedOffset = offsetof(Entry, link);
inline constexpr size_t kEmbeddedBytes = sizeof(Entry) - kEmbeddedOffset;

}  // namespace pqdif
