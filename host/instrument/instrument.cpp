#include "host/instrument/instrument.hpp"

#include <deque>

#include "host/events/detector.hpp"
#include "host/events/recorder.hpp"
#include "host/fabric/control.hpp"
#include "host/fabric/stamps.hpp"
#include "host/measurement/aggregator.hpp"

namespace sagitta {
namespace {

class Chain final : public RecordHandler {
 public:
  Chain(const Setup& setup, Listener& listener)
      : setup_(setup),
        listener_(listener),
        aggregator_(setup.start,
                    [this](const Interval& interval) { listener_.on_interval(interval); }),
        recorder_(setup, [this](const Event& event,
                                const Waveform* waveform) { listener_.on_event(event, waveform); }),
        detector_(setup, [this](const Event& event) {
          flag(event);
          recorder_.add(event);
        }) {
    summary_.end = setup.start;
  }

  void handle(const abi::WaveformRecord& record) override {
    for (const abi::SampleBlock& block : record.blocks) {
      watch_coverage(block);
    }
    recorder_.add(record);
  }

  void handle(const abi::HalfCycleRecord& record) override {
    detector_.add(record);
    if (summary_.from_half_cycles && can_be_judged(record)) {
      half_cycles_.add(scale_half_cycle(setup_, record));
    }
  }

  void handle(const abi::WindowRecord& record) override { unpaired_.push_back(record); }

  void handle(const abi::SpectrumRecord& record) override {
    while (!unpaired_.empty()) {
      const auto age =
          static_cast<int32_t>(record.header.sequence - unpaired_.front().header.sequence);
      if (age < 0) {
        return;  // The sums of this spectrum were lost
      }
      add_oldest_window(age == 0 ? &record : nullptr);
    }
  }

  void handle(const Loss& loss) override {
    flag(loss.from, loss.to);
    listener_.on_loss(loss);
  }

  Summary finish() {
    while (!unpaired_.empty()) {
      add_oldest_window(nullptr);
    }
    detector_.finish();
    recorder_.finish();
    aggregator_.finish(summary_.end);
    summary_.values = (summary_.from_half_cycles ? half_cycles_ : windows_).variables(flagged_);
    return summary_;
  }

 private:
  void flag(Utc from, Utc to) {
    aggregator_.flag(from, to);
    flagged_ = true;
  }

  // The disturbance lies in the cycle before the event's time stamp.
  void flag(const Event& event) {
    flag(event.start - Duration(std::chrono::seconds(1)) / setup_.grid.nominal_frequency,
         event.end);
  }

  // Missing blocks count as a gap only once samples follow; otherwise the signal has ended.
  void watch_coverage(const abi::SampleBlock& block) {
    const Utc now = time_of(block);
    if ((block.quality & abi::kQualityMissing) != 0) {
      return;
    }
    if (now > summary_.end) {
      flag(summary_.end, now);
      summary_.missing += now - summary_.end;
    }
    summary_.end = now + kBlockPeriod;
  }

  void add_oldest_window(const abi::SpectrumRecord* spectrum) {
    const abi::WindowRecord& sums = unpaired_.front();
    const Utc start = span_start(sums);
    const Utc end = span_end(sums);
    for (const Event& event : detector_.open_events()) {
      flag(event);
    }
    if ((sums.span.quality & abi::kQualityMissing) != 0) {
      if (start > summary_.end) {
        aggregator_.flag(summary_.end, end);
      }
      aggregator_.add(sums.interval, start, end, nullptr);
    } else {
      if ((sums.span.quality & abi::kQualityClipped) != 0) {
        summary_.clipped = true;
        flag(start, end);
      }
      const Window window = scale_window(setup_, sums, spectrum);
      windows_.add(window);
      summary_.from_half_cycles = false;
      aggregator_.add(sums.interval, start, end, &window);
    }
    unpaired_.pop_front();
  }

  const Setup& setup_;
  Listener& listener_;
  Aggregator aggregator_;
  EventRecorder recorder_;
  EventDetector detector_;
  std::deque<abi::WindowRecord> unpaired_;  // Waiting for their spectra
  Statistics windows_;
  Statistics half_cycles_;
  Summary summary_{.values = {}, .end = {}, .from_half_cycles = true};
  bool flagged_ = false;
};

}  // namespace

Summary measure(Fabric& fabric, const Setup& setup, Listener& listener) {
  Chain chain(setup, listener);
  start_fabric(fabric, setup);
  RecordReader reader(fabric, chain, setup.start);
  while (reader.poll()) {
  }
  stop_fabric(fabric);
  return chain.finish();
}

}  // namespace sagitta
