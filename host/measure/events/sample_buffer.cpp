#include "host/measure/events/sample_buffer.hpp"

#include <algorithm>

#include "host/fabric/stamps.hpp"
#include "host/measure/events/event.hpp"
#include "host/settings/lane_value.hpp"

namespace sagitta {
namespace {

using std::chrono::milliseconds;

// An event is known at most 0.15 s after its samples, and a signal's end is followed by 0.13 s of
// missing blocks.
constexpr milliseconds kSpareTime(250);

// Around a dip's start, for its labels: four cycles before it; after it ten, and the time that
// their half-cycle values take to come.
constexpr milliseconds kLeastBefore(80);
constexpr milliseconds kLeastAfter(380);

Duration time_to_hold(const Config& config) {
  const milliseconds before(config.pre_trigger_ms);
  const milliseconds after = milliseconds(config.waveform_ms) - before;
  return std::max(before, kLeastBefore) + std::max(after, kLeastAfter) + kSpareTime;
}

int64_t blocks_in(Duration duration) {
  return (duration + kBlockPeriod - Duration(1)) / kBlockPeriod;
}

}  // namespace

SampleBuffer::SampleBuffer(const Setup& setup)
    : setup_(setup),
      length_(blocks_in(milliseconds(setup.config.waveform_ms)) + 1),
      slots_(blocks_in(time_to_hold(setup.config)) + 1) {}

void SampleBuffer::add(const abi::WaveformRecord& record) {
  for (const abi::SampleBlock& block : record.blocks) {
    const int64_t number = number_at(time_of(block));
    if ((block.quality & abi::kQualityMissing) == 0) {
      Slot& slot = slots_[number % slots_.size()];
      slot.number = number;
      slot.block = block;
    }
    end_ = number + 1;
  }
}

int64_t SampleBuffer::number_at(Utc time) const {
  return (time - setup_.start) / kBlockPeriod;
}

int64_t SampleBuffer::first_number(Utc trigger) const {
  return std::max<int64_t>(0, number_at(trigger - milliseconds(setup_.config.pre_trigger_ms)));
}

bool SampleBuffer::reaches_past(Utc trigger) const {
  return end_ >= first_number(trigger) + length_ && end_ >= number_at(trigger + kLeastAfter);
}

const int32_t* SampleBuffer::frame_at(Utc time) const {
  const abi::SampleBlock* block = time >= setup_.start ? find(number_at(time)) : nullptr;
  return block != nullptr ? block->samples[(time - setup_.start) / kFramePeriod % abi::kBlockFrames]
                          : nullptr;
}

const abi::SampleBlock* SampleBuffer::find(int64_t number) const {
  const Slot& slot = slots_[number % slots_.size()];
  return slot.number == number ? &slot.block : nullptr;
}

std::optional<Waveform> SampleBuffer::cut(Utc trigger) const {
  const int64_t before_trigger = number_at(trigger) - 1;
  if (before_trigger < 0 || find(before_trigger) == nullptr) {
    return std::nullopt;
  }
  int64_t end = std::max(first_number(trigger) + length_, before_trigger + 1);
  while (find(end - 1) == nullptr) {
    --end;
  }
  int64_t first = std::max<int64_t>(0, end - length_);
  while (find(first) == nullptr) {
    ++first;
  }

  Waveform waveform;
  waveform.id = waveform_id_at(trigger);
  waveform.start = time_of(*find(first));
  waveform.trigger = trigger;
  waveform.period = kFramePeriod;
  waveform.nominal_frequency = setup_.grid.nominal_frequency;
  for (const uint32_t lane : setup_.recorded_lanes()) {
    waveform.channels.push_back(cut_channel(lane, first, end));
  }
  for (int64_t number = first; number < end; ++number) {
    const abi::SampleBlock* block = find(number);
    const auto inputs =
        block != nullptr ? static_cast<int32_t>(input_levels(*block)) : waveform.inputs.back();
    waveform.inputs.insert(waveform.inputs.end(), abi::kBlockFrames, inputs);
  }
  return waveform;
}

Waveform::Channel SampleBuffer::cut_channel(uint32_t lane, int64_t first, int64_t end) const {
  Waveform::Channel channel = Waveform::Channel::of(setup_, lane);
  channel.counts.reserve((end - first) * abi::kBlockFrames);
  for (int64_t number = first; number < end; ++number) {
    const abi::SampleBlock* block = find(number);
    for (int frame = 0; frame < abi::kBlockFrames; ++frame) {
      channel.counts.push_back(block != nullptr ? lane_value(block->samples[frame], lane)
                                                : Waveform::kMissing);
    }
  }
  return channel;
}

}  // namespace sagitta
