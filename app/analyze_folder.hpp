#pragma once

#include "app/commands.hpp"

namespace sagitta::app {

// Whether the source is a folder of recordings, and not an instrument's data folder.
bool is_folder_of_recordings(const SignalOptions& options);

// A recording that cannot be measured is listed with its reason. Throws an InputError if none can.
void analyze_folder(const AnalyzeOptions& options, const FabricFactory& make_fabric);

}  // namespace sagitta::app
