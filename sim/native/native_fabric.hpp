#pragma once

#include <memory>

#include "host/fabric/fabric.hpp"
#include "sim/native/instruction_sets.hpp"
#include "sim/signal/source.hpp"

namespace sagitta::sim {

// The kernels on the CPU, behind a model of the shell's registers, timebase and rings.
// `source` must outlive the fabric.
std::unique_ptr<Fabric> make_native_fabric(
    SignalSource& source, InstructionSet instructions = usable_instruction_sets().front());

}  // namespace sagitta::sim
