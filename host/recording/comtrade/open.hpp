#pragma once

#include "host/recording/input.hpp"
#include "host/recording/recording.hpp"

namespace sagitta::recording::comtrade {

// The data are looked for once the configuration has been found sound.
Recording open_pair(const Input& configuration, const std::function<Input()>& find_data,
                    const ReadOptions& options);

// A .cff file.
Recording open_combined(const Input& input, const ReadOptions& options);

}  // namespace sagitta::recording::comtrade
