#pragma once

#include <cstdint>
#include <stdexcept>
#include <string>

namespace pqdif {

// Where a record is.
struct Place {
  uint64_t number = 0;  // In the order of the links, from 1
  uint64_t offset = 0;  // Of its header in the file
};

inline std::string to_string(const Place& place) {
  return "record " + std::to_string(place.number) + " at byte " + std::to_string(place.offset);
}

// The data are damaged, do not conform, or exceed a limit.
class Error : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;

  Error(const Place& place, const std::string& cause)
      : std::runtime_error(to_string(place) + ": " + cause) {}
};

}  // namespace pqdif
