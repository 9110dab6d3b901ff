#pragma once

#include <cstdint>

namespace sagitta::pqdif_import {

// PQDIF gives a value one time, and does not say which end of its interval that is.
enum class Stamps : uint8_t { kStart, kEnd };

}  // namespace sagitta::pqdif_import
