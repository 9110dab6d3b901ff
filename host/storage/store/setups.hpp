// The settings that results were measured with.
#pragma once

#include "host/settings/setup.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta {

// What the store keeps of a setup.
struct SetupRow {
  Utc since;
  std::string config;
  std::string wiring;
  double nominal_voltage = 0;
  double nominal_current = 0;
  int64_t nominal_frequency = 0;
  int64_t connected = 0;
  int64_t simulated = 0;
  int64_t origin = 0;
  std::string import_notes{};  // One to a line

  static SetupRow of(const Setup& setup);

  // The front end then says only which lanes are connected. Throws a DamagedRow or an InputError.
  Setup to_setup() const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(since, config, wiring, nominal_voltage, nominal_current, nominal_frequency, connected,
            simulated, origin, import_notes);
  }
};

// Returns the setup's id. A setup that differs from the last stored one only by its start gets that
// one's id.
int64_t save_setup(Database& store, const SetupRow& setup);

// For imports, which do not come in the order of time. A later import can change a setup's start,
// lanes and notes.
void add_setup(Database& store, const SetupRow& setup);
void replace_setup(Database& store, int64_t id, const SetupRow& setup);

// The loaded setup starts with its earliest run.
Setup load_setup(Database& store, int64_t id);

// Returns the setups' ids, the latest first.
std::vector<int64_t> setups_begun_before(Database& store, Utc time);

}  // namespace sagitta
