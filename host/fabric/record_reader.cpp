#include "host/fabric/record_reader.hpp"

#include <fmt/core.h>

#include <optional>

#include "host/fabric/control.hpp"
#include "host/fabric/stamps.hpp"

namespace sagitta {

RecordReader::RecordReader(Fabric& fabric, RecordHandler& handler, Utc start)
    : fabric_(fabric), handler_(handler) {
  for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
    rings_.at(ring).memory = fabric.ring_memory(ring);
    rings_.at(ring).slots = fabric.read(abi::kRegRingSlots.offset(ring));
    rings_.at(ring).last_time = start;
  }
}

template <typename Record>
void RecordReader::preview_new(uint32_t ring) {
  for (Ring& state = rings_.at(ring); state.previewed != state.produced; ++state.previewed) {
    handler_.preview(
        reinterpret_cast<const Record&>(oldest(ring, state.previewed - state.consumed)));
  }
}

bool RecordReader::poll() {
  const bool more_may_come = fabric_.wait();
  for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
    rings_.at(ring).produced = fabric_.read(abi::kRegRingProduced.offset(ring));
  }
  check_health();
  preview_new<abi::HalfCycleRecord>(abi::kRingHalfCycle);
  preview_new<abi::WaveformRecord>(abi::kRingWaveform);
  while (pass_on_next(more_may_come)) {
  }
  for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
    const Ring& state = rings_.at(ring);
    fabric_.write(abi::kRegRingConsumed.offset(ring), state.consumed);
    if (!more_may_come) {
      // No later record will reveal the last dropped ones by its sequence number.
      const uint32_t made = state.produced + fabric_.read(abi::kRegRingDropped.offset(ring));
      report_dropped(ring, made - state.next_sequence, Utc::max());
    }
  }
  return more_may_come;
}

const abi::RecordHeader& RecordReader::oldest(uint32_t ring, uint32_t skipped) const {
  const Ring& state = rings_.at(ring);
  const size_t slot = skipped == 0 ? state.slot : (state.slot + skipped) % state.slots;
  const size_t offset = slot * abi::kRingLayouts[ring].record_bytes;
  return *reinterpret_cast<const abi::RecordHeader*>(state.memory + offset);
}

bool RecordReader::pass_on_next(bool more_may_come) {
  std::optional<uint32_t> next;
  for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
    if (rings_.at(ring).consumed == rings_.at(ring).produced) {
      if (more_may_come) {
        return false;
      }
    } else if (!next || static_cast<int32_t>(oldest(ring).block - oldest(*next).block) < 0) {
      next = ring;
    }
  }
  if (!next) {
    return false;
  }

  Ring& state = rings_.at(*next);
  const abi::RecordHeader& header = oldest(*next);
  report_dropped(*next, header.sequence - state.next_sequence, time_of(header));
  switch (*next) {
    case abi::kRingWaveform:
      handler_.handle(reinterpret_cast<const abi::WaveformRecord&>(header));
      break;
    case abi::kRingHalfCycle:
      handler_.handle(reinterpret_cast<const abi::HalfCycleRecord&>(header));
      break;
    case abi::kRingWindow:
      handler_.handle(reinterpret_cast<const abi::WindowRecord&>(header));
      break;
    case abi::kRingSpectrum:
      handler_.handle(reinterpret_cast<const abi::SpectrumRecord&>(header));
      break;
    default:
      handler_.handle(reinterpret_cast<const abi::FlickerRecord&>(header));
      break;
  }
  state.next_sequence = header.sequence + 1;
  state.last_time = time_of(header);
  state.slot = state.slot + 1 == state.slots ? 0 : state.slot + 1;
  ++state.consumed;
  return true;
}

void RecordReader::report_dropped(uint32_t ring, uint32_t count, Utc until) {
  if (count != 0) {
    const char* name = abi::kRingLayouts[ring].name;
    handler_.handle(Loss{rings_.at(ring).last_time, until,
                         fmt::format("{} {} records were lost to a full ring", count, name)});
  }
}

void RecordReader::check_health() {
  // The blocks that lack the lost frames are marked, and flag their own interval.
  const uint32_t lost = fabric_.read(abi::kRegFramesLost.offset());
  require_running(fabric_);
  if (lost != frames_lost_) {
    const Utc now = rings_[abi::kRingWaveform].last_time;
    handler_.handle(Loss{now, now, fmt::format("the fabric lost {} frames", lost - frames_lost_)});
    frames_lost_ = lost;
  }
}

}  // namespace sagitta
