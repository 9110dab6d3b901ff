// Power by the definitions of DIN EN 61557-12, with the arithmetic total of apparent power.
#pragma once

#include <optional>

#include "host/measurement/spectrum.hpp"

namespace sagitta {

// Below this apparent power there is only noise: no power factor, and no energy.
double starting_power(const Setup& setup);

// The RMS values of `readings` must be there.
void add_power(const Setup& setup, const abi::WindowRecord& sums,
               const std::optional<Spectrum>& spectrum, Readings& readings);

}  // namespace sagitta
