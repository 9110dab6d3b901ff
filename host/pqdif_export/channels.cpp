#include "host/pqdif_export/channels.hpp"

#include <fmt/core.h>

#include <array>

#include "host/events/event.hpp"
#include "pqdif/ids.hpp"

namespace sagitta {
namespace {

namespace id = pqdif::id;

constexpr std::array<uint32_t, kLaneNames.size()> kPhaseIds{
    id::kPhaseAn, id::kPhaseBn,  id::kPhaseCn, id::kPhaseRes, id::kPhaseAn, id::kPhaseBn,
    id::kPhaseCn, id::kPhaseRes, id::kPhaseAb, id::kPhaseBc,  id::kPhaseCa};

EventChannel channel(std::string name, std::vector<std::string_view> types, uint32_t quantity,
                     uint32_t units, const pqdif::Guid& characteristic, double nominal = 0) {
  return {std::move(name), std::move(types), "",     id::kPhaseNone, quantity,
          units,           characteristic,   nominal};
}

void add_for_each(const std::vector<uint32_t>& lanes, const EventChannel& model,
                  std::vector<EventChannel>& channels) {
  for (const uint32_t lane : lanes) {
    EventChannel& added = channels.emplace_back(model);
    added.phase = kLaneNames.at(lane).phase;
    added.phase_id = kPhaseIds.at(lane);
    added.name += fmt::format(" Phase {}-{}", added.phase[0], added.phase[1]);
  }
}

}  // namespace

std::vector<EventChannel> event_channels(const Setup& setup) {
  const Grid& grid = setup.grid;
  const std::vector<uint32_t> voltages = setup.event_lanes();
  std::vector<EventChannel> channels;
  const EventChannel rms =
      channel("Voltage Event", {kDip, kSwell, kInterruption, kRvc, kSignalling}, id::kQmVoltage,
              id::kQuVolts, id::kQcRms, grid.nominal_voltage);
  add_for_each(voltages, rms, channels);
  if (setup.measures(abi::kLaneV4)) {
    add_for_each({abi::kLaneV4}, rms, channels);
  }
  channels.push_back(channel("Frequency Event", {kOverfrequency, kUnderfrequency}, id::kQmVoltage,
                             id::kQuHertz, id::kQcFrequency, grid.nominal_frequency));
  channels.push_back(
      channel("Imbalance Event", {kOverUnbalance}, id::kQmVoltage, id::kQuPercent, id::kQcS2s1));
  add_for_each(
      voltages,
      channel("Flicker Event", {kOverPst, kOverPlt}, id::kQmVoltage, id::kQuNone, id::kQcNone),
      channels);
  add_for_each(voltages,
               channel("THD Event", {kOverThd}, id::kQmVoltage, id::kQuPercent, id::kQcTotalThd),
               channels);
  add_for_each(voltages,
               channel("Transient Event", {kTransient}, id::kQmVoltage, id::kQuPercent,
                       id::kQcInstantaneous),
               channels);
  add_for_each(setup.phase_currents(),
               channel("Current Event", {kOvercurrent, kUndercurrent, kInrush}, id::kQmCurrent,
                       id::kQuAmps, id::kQcRms, grid.nominal_current),
               channels);
  for (uint32_t input = 0; input < abi::kDigitalInputs; ++input) {
    EventChannel& added =
        channels.emplace_back(channel(fmt::format("Digital Input {}", input + 1), {kInput},
                                      id::kQmStatus, id::kQuNone, id::kQcStatus, 1));
    added.phase = input_name(input);
    added.phase_id = id::kPhaseGeneral1 + input;
  }
  return channels;
}

}  // namespace sagitta
