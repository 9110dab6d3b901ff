#pragma once

#include <memory>

#include "host/fabric/fabric.hpp"
#include "sim/cosim/core_model.hpp"
#include "sim/signal/source.hpp"

namespace sagitta::sim {

// The RTL on its SystemC platform. SystemC allows one in the life of a process.
// `source` must outlive the fabric.
std::unique_ptr<Fabric> make_cosim_fabric(SignalSource& source, CosimOptions options = {});

}  // namespace sagitta::sim
