#include "host/runtime/output_kinds.hpp"

#include "host/outputs/alerts/output.hpp"
#include "host/outputs/iec104/output.hpp"
#include "host/outputs/iec61850/output.hpp"
#include "host/outputs/modbus/output.hpp"
#include "host/outputs/mqtt/output.hpp"
#include "host/outputs/pqdif/output.hpp"
#include "host/outputs/push/output.hpp"
#include "host/outputs/stream/output.hpp"

namespace sagitta {

const std::vector<OutputKind>& output_kinds() {
  static const std::vector<OutputKind> kinds{
      pqdif_export::output_kind(),  // Files for Enel and Terna
      push_output_kind(),           // Those files, to centres
      mqtt::output_kind(),          // Intervals and events, to a broker
      alerts::output_kind(),        // Events and alarms, to people
      modbus::output_kind(),        // The field bus
      iec61850::output_kind(),      // The station bus
      iec104::output_kind(),        // Telecontrol
      stream::output_kind(),        // The WebSocket
  };
  return kinds;
}

}  // namespace sagitta
