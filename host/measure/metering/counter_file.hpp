// Keeps the counters across a power cut. Two slots are overwritten in turn, so one of them is
// always whole, and a full disk does not matter.
#pragma once

#include <filesystem>

#include "host/base/descriptor.hpp"
#include "host/measure/metering/counters.hpp"

namespace sagitta {

class CounterFile {
 public:
  // `spare` is an earlier result of last_slot(), which is used if the file has nothing newer.
  // After a power cut, one slot `may_be_torn`. Throws an InputError if a later Sagitta wrote the
  // file or the spare.
  CounterFile(std::filesystem::path path, std::string_view spare, bool may_be_torn = true);

  const Counters& saved() const { return slot_.counters; }

  // Says what became of the counters, if the file was damaged.
  const std::optional<std::string>& damage() const { return damage_; }
  bool was_absent() const { return was_absent_; }

  // Returns once the counters are on the disk. Throws a std::system_error.
  void save(const Counters& counters);

  std::string last_slot() const;

 private:
  // A slot as it lies in the file, little-endian.
  struct Slot {
    uint32_t checksum = 0;  // CRC-32 of the next `size` - 4 bytes
    uint32_t size = 0;
    uint32_t version = 0;
    uint32_t reserved = 0;
    uint64_t sequence = 0;
    Counters counters;
  };

  bool adopt_slot(std::string_view bytes);
  void mend() const;

  std::filesystem::path path_;
  bool was_absent_;
  Slot slot_;
  std::optional<std::string> damage_;
  bool has_synced_folder_ = false;
};

}  // namespace sagitta
