#include "host/outputs/iec104/points.hpp"

#include <fmt/core.h>

#include "host/measure/events/event.hpp"

namespace sagitta::iec104 {
namespace {

constexpr uint32_t kFirstMeasured = 1001;
constexpr uint32_t kFirstCounter = 2001;

constexpr std::string_view kInteroperability = R"(
## Interoperability

| Clause of IEC 60870-5-104 | Selection |
|---|---|
| 9.1, 9.2 | Controlled station, over TCP |
| 9.5, fields | Common address of 2 bytes, object address of 3, cause of 2 with the originator; APDUs of up to 253 bytes |
| 9.5, process information | 1 M_SP_NA_1 (causes 5, 20), 30 M_SP_TB_1 (3), 13 M_ME_NC_1 (1, 3, 5, 20), 36 M_ME_TF_1 (3), 15 M_IT_NA_1 (37) |
| 9.5, commands | 45 C_SC_NA_1 (6 to 10) |
| 9.5, system information | 70 M_EI_NA_1 (4), 100 C_IC_NA_1, 101 C_CI_NA_1, 102 C_RD_NA_1, 107 C_TS_TA_1 |
| 9.6, interrogation | The station's; no groups |
| 9.6, clock synchronisation | 103 C_CS_NA_1 is confirmed negatively. Times are UTC, with the day of the week |
| 9.6, command transmission | Select and execute, with termination; a persistent output. No direct commands |
| 9.6, integrated totals | Read by general request; no freezing or reset |
| 9.6, cyclic and spontaneous transmission | Both. No double transmission, parameters or files |
| 9.6, k, w, t1 to t3 | By settings; 12, 8, 15 s, 10 s and 20 s unless set |
)";

// The reference and its description.
std::pair<double, std::string_view> reference_of(const Quantity& quantity, const Setup& setup) {
  const Grid& grid = setup.grid;
  const std::optional<uint32_t> lane = quantity.meaning.lane;
  if (quantity.unit == "V") {
    return {lane ? setup.nominal(*lane) : grid.nominal_voltage, "nominal voltage"};
  }
  if (quantity.unit == "A") {
    return {grid.nominal_current, "nominal current"};
  }
  if (quantity.unit == "Hz") {
    return {0.1 * grid.nominal_frequency, "a tenth of nominal"};
  }
  if (quantity.unit == "W" || quantity.unit == "var" || quantity.unit == "VA") {
    const double phases =
        quantity.phase == kPlaceNames[kTotal] ? wiring_row(grid.wiring).total_phases() : 1;
    return {phases * grid.nominal_phase_voltage() * grid.nominal_current, "nominal power"};
  }
  return quantity.unit == "%" ? std::pair(100.0, "100") : std::pair(1.0, "1");
}

}  // namespace

double MeasuredPoint::reference(const Setup& setup) const {
  return reference_of(catalogue()[quantity], setup).first;
}

const std::vector<SinglePoint>& single_points() {
  static const std::vector<SinglePoint> points = [] {
    std::vector<SinglePoint> all{{kAlarmPoint, "The instrument's alarm"}};
    for (uint32_t index = 0; index < kGridTypes.size(); ++index) {
      all.push_back({kFirstEventPoint + index,
                     fmt::format("An event `{}` is going on", kGridTypes.at(index))});
    }
    for (uint32_t input = 0; input < abi::kDigitalInputs; ++input) {
      all.push_back({kFirstInputPoint + input, fmt::format("Digital input {}", input + 1)});
    }
    for (uint32_t output = 0; output < kOutputs; ++output) {
      all.push_back({kFirstOutputPoint + output, fmt::format("Digital output {}", output + 1)});
    }
    return all;
  }();
  return points;
}

const std::vector<MeasuredPoint>& measured_points() {
  static const std::vector<MeasuredPoint> points = [] {
    std::vector<MeasuredPoint> all;
    for (const size_t quantity : quantities_with(&Quantity::is_main)) {
      all.push_back({static_cast<uint32_t>(kFirstMeasured + all.size()), quantity});
    }
    return all;
  }();
  return points;
}

const std::vector<CounterPoint>& counter_points() {
  static const std::vector<CounterPoint> points = [] {
    std::vector<CounterPoint> all;
    for (const Flow flow : kFlows) {
      for (size_t place = 0; place < kPlaces; ++place) {
        all.push_back({static_cast<uint32_t>(kFirstCounter + all.size()), flow, place});
      }
    }
    return all;
  }();
  return points;
}

std::string describe_points() {
  std::string text =
      "# IEC 60870-5-104 points\n\n`sagitta iec104-map` prints this page. [The guide](iec104.md) "
      "says how the points behave.\n\n"
      "| Address | Type | Meaning | Unit | Reference of the deadband |\n|---|---|---|---|---|\n";
  const auto add = [&text](size_t address, std::string_view type, const std::string& meaning,
                           std::string_view unit = "", std::string_view reference = "") {
    text += fmt::format("| {} | {} | {} | {} | {} |\n", address, type, meaning, unit, reference);
  };
  for (const SinglePoint& point : single_points()) {
    add(point.address, "M_SP_NA_1, M_SP_TB_1", point.meaning);
  }
  for (size_t output = 0; output < kOutputs; ++output) {
    add(kFirstCommand + output, "C_SC_NA_1", fmt::format("Switches digital output {}", output + 1));
  }
  for (size_t index = 0; index < kGridTypes.size(); ++index) {
    const size_t address = kFirstEventFigure + (2 * index);
    add(address, "M_ME_TF_1", fmt::format("Magnitude of an event `{}`", kGridTypes.at(index)),
        "as its threshold");
    add(address + 1, "M_ME_TF_1", "Its duration", "s");
  }
  for (const MeasuredPoint& point : measured_points()) {
    const Quantity& quantity = catalogue()[point.quantity];
    add(point.address, "M_ME_NC_1", '`' + quantity.code + '`', quantity.unit,
        reference_of(quantity, Setup()).second);
  }
  for (const CounterPoint& point : counter_points()) {
    const std::string code = energy_code(point.flow, point.place);
    add(point.address, "M_IT_NA_1", '`' + code + '`', catalogue()[quantity_index(code)].unit);
  }
  return text + std::string(kInteroperability);
}

}  // namespace sagitta::iec104
