// Looks for damage in the files of the data folder, other than the store.
#pragma once

#include <stop_token>

#include "host/storage/logbook/damage.hpp"
#include "host/storage/private/private_folder.hpp"
#include "host/storage/samples/ring.hpp"
#include "host/storage/store/data_folder.hpp"

namespace sagitta {

// For the settings and the keys. A start replaces those that are damaged, so this comes before it.
// There the Configurator has an alarm of its own for falling back to the copy of the settings.
enum class Occasion : uint8_t { kStart, kSelfTest };
std::vector<Damage> find_damaged_private_files(const PrivateFolder& folder, Occasion occasion);

// Each reads all of its files, and reports those that are damaged. A damaged PQDIF file is set
// aside and entered to be written again.
void check_pqdif_files(const DataFolder& folder, Database& store, const std::stop_token& stop);
void check_samples(const samples::Ring& ring, Database& store, const std::stop_token& stop);

}  // namespace sagitta
