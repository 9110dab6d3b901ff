#pragma once

#include <cstddef>
#include <cstdint>

namespace pqdif {

// What a reader refuses. A record takes about twice its size in memory, and 100 bytes an element.
struct Limits {
  size_t record_bytes = size_t{128} << 20;  // As stored, and decompressed
  size_t elements = 1'000'000;              // In one record
  size_t depth = 32;                        // Of collections in collections
  uint64_t values = 100'000'000;            // In one observation, once its series are expanded
  size_t definitions = 10'000;              // Data sources and monitor settings in one file
};

}  // namespace pqdif
