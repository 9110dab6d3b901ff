// What the instrument remembers of an update through reboots. Both the old and the new version read
// it, so its members are never renamed. It lies beside the store, which one of them may not open.
#pragma once

#include <filesystem>

#include "host/base/json_value.hpp"
#include "host/runtime/update/health.hpp"

namespace sagitta::update {

// The first three are those of an update that is under way.
enum class Outcome : uint8_t {
  kInstalling,
  kInstalled,
  kOnTrial,
  kSucceeded,
  kRefused,
  kFailed,
  kFellBack
};

struct Attempt {
  Outcome outcome = Outcome::kInstalling;
  std::string version;
  std::string user;
  Utc time;           // Of the outcome
  std::string cause;  // Of a refusal, a failure or a fall-back
  int reboots = 0;
  Baseline baseline;

  bool is_under_way() const { return outcome <= Outcome::kOnTrial; }

  // What a client is shown.
  Json to_json() const;
};

struct Record {
  std::string proven_slot;  // Empty on a new card
  std::optional<Attempt> last;

  // A file that is absent gives an empty record, and one that is damaged gives none.
  static std::optional<Record> load(const std::filesystem::path& file);

  // Returns once the record will outlast a power cut.
  void save(const std::filesystem::path& file) const;
};

}  // namespace sagitta::update
