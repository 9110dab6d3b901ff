// The server of IEC 60870-5-104.
#pragma once

#include "host/outputs/output.hpp"

namespace sagitta::iec104 {

OutputKind output_kind();

}  // namespace sagitta::iec104
