// Makes room in the data folder, oldest out first, and never at the cost of the last month.
#pragma once

#include <stop_token>

#include "host/runtime/settings.hpp"
#include "host/storage/store/data_folder.hpp"

namespace sagitta {

// Shares of the data folder's room.
constexpr double kShareToStartDeleting = 0.9;
constexpr double kShareToStopDeleting = 0.85;
constexpr double kShareToStopWaveforms = 0.95;

// Ages count from the newest result, and leave out pauses of more than a day. A file that a centre
// has yet to confirm stays. Enters what it deleted in the logbook, and returns the usage after
// that.
DataFolder::Usage make_room(const DataFolder& folder, Database& store, const Settings& settings,
                            double sample_bytes = 0, const std::stop_token& stop = {});

// The bytes allowed to the continuous recording, which gives way long before any result has to.
double room_for_samples(const DataFolder::Usage& usage, const Settings& settings);

}  // namespace sagitta
