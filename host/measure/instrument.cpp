#include "host/measure/instrument.hpp"

#include <deque>

#include "host/fabric/control.hpp"
#include "host/fabric/stamps.hpp"
#include "host/measure/aggregation/aggregator.hpp"
#include "host/measure/events/monitor.hpp"
#include "host/measure/events/recorder.hpp"
#include "host/measure/quantities/flicker.hpp"
#include "host/measure/quantities/peaks.hpp"
#include "host/measure/quantities/phase_frequencies.hpp"

namespace sagitta {
namespace {

std::optional<Duration> extra_length_of(const Config& config) {
  return config.extra_interval_min
             ? std::optional<Duration>(std::chrono::minutes(*config.extra_interval_min))
             : std::nullopt;
}

// A dip that began in a window is known a cycle later, and its record takes up to five half cycles
// more. Windows and frequencies wait this long for their flags.
constexpr std::chrono::milliseconds kDecisionTime(150);

constexpr std::chrono::minutes kHandoverPeriod(1);

// Whether their values can be averaged together. Thresholds and names do not matter for that.
bool measures_alike(const Setup& one, const Setup& other) {
  const auto in_force = [](const Setup& setup) {
    const Grid& grid = setup.grid;
    Config config = setup.config;
    config.grid = {grid.wiring, grid.nominal_voltage, grid.nominal_current, grid.nominal_frequency};
    return config;
  };
  return gives_same_values(in_force(one), in_force(other));
}

class Chain final : public RecordHandler {
 public:
  Chain(const Setup& setup, const Conditions& conditions, Listener& listener, Handover* handover)
      : setup_(setup),
        listener_(listener),
        handover_(handover),
        response_(setup),
        frequency_meter_(setup),
        phase_frequencies_(setup),
        flicker_(setup),
        peaks_(setup),
        slicer_(setup.start, conditions.tariffs_at),
        aggregator_(
            setup.start, flags_, [this](Utc tick) { return flicker_.pst(tick); },
            [this](const Interval& interval) {
              listener_.on_interval(interval);
              monitor_.add(interval);
            },
            extra_length_of(setup.config)),
        recorder_(
            setup, conditions,
            [this](const Event& event, const Waveform* waveform) {
              listener_.on_event(event, waveform);
            },
            [this](const Waveform& waveform) { listener_.on_end_waveform(waveform); }),
        monitor_(
            setup, conditions, flags_,
            [this](const Event& event) { recorder_.add(event, monitor_.cycle()); },
            listener.wants_edges() ? std::bind_front(&Listener::on_edge, &listener)
                                   : EventOutput()) {
    summary_.end = setup.start;
    if (handover != nullptr && handover->progress) {
      if (measures_alike(handover->setup, setup)) {
        flicker_.resume(std::move(handover->flicker));
      } else {
        handover->progress->keep_only_energy();
      }
      aggregator_.resume(std::move(*handover->progress));
    }
  }

  void preview(const abi::WaveformRecord& record) override {
    for (const abi::SampleBlock& block : record.blocks) {
      watch_inputs(block);
    }
  }

  void preview(const abi::HalfCycleRecord& record) override { monitor_.preview(record); }

  void handle(const abi::WaveformRecord& record) override {
    for (const abi::SampleBlock& block : record.blocks) {
      watch_coverage(block);
      peaks_.add(block);
    }
    monitor_.add(record);
    listener_.on_samples(record);
    recorder_.add(record);
    pass_on_until(time_of(record.header) - kDecisionTime);
  }

  void handle(const abi::HalfCycleRecord& record) override {
    monitor_.add(record);
    phase_frequencies_.add(record);
    if (const std::optional<Frequency> frequency = frequency_meter_.add(record)) {
      frequencies_.push_back(*frequency);
    }
    if (summary_.from_half_cycles && is_trusted(record.span.quality)) {
      half_cycles_.add(evaluate(scale_half_cycle(setup_, record)));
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
      read_oldest_window(age == 0 ? &record : nullptr);
    }
  }

  void handle(const abi::FlickerRecord& record) override { flicker_.add(record); }

  void handle(const Loss& loss) override {
    flags_.mark(loss.from, loss.to);
    frequency_meter_.interrupt();
    phase_frequencies_.interrupt();
    listener_.on_loss(loss);
  }

  Summary finish() {
    while (!unpaired_.empty()) {
      read_oldest_window(nullptr);
    }
    monitor_.flush();
    std::erase_if(windows_, [this](const Window& window) { return window.end > summary_.end; });
    pass_on_until(summary_.end + kTickTolerance);
    aggregator_.add(count(slicer_.finish(summary_.end)));
    summary_.values = aggregator_.finish(summary_.end);
    if (summary_.from_half_cycles) {
      summary_.values = half_cycles_.variables(flags_.ever());
    }
    monitor_.report_open(/*signal_has_ended=*/true);
    recorder_.finish();
    hand_over(/*is_last=*/true);
    listener_.on_end();
    return summary_;
  }

 private:
  // Missing blocks are a gap once samples follow, or time goes on; otherwise the signal has ended.
  void watch_coverage(const abi::SampleBlock& block) {
    const Utc now = time_of(block);
    const bool missing = (block.quality & abi::kQualityMissing) != 0;
    if (now > summary_.end + (missing ? kDecisionTime : Duration::zero())) {
      flags_.mark(summary_.end, now);
    }
    if (!missing) {
      summary_.missing += std::max(now - summary_.end, Duration::zero());
      summary_.end = now + kBlockPeriod;
    }
  }

  void watch_inputs(const abi::SampleBlock& block) {
    if ((block.quality & abi::kQualityMissing) == 0 && inputs_ != debounced_inputs(block)) {
      inputs_ = debounced_inputs(block);
      listener_.on_inputs(time_of(block), debounced_inputs(block));
    }
  }

  void read_oldest_window(const abi::SpectrumRecord* spectrum) {
    const abi::WindowRecord& sums = unpaired_.front();
    Window& window = windows_.emplace_back(scale_window(setup_, sums, spectrum, response_));
    flicker_.take_pinst(window.readings);
    if (window.complete) {
      summary_.from_half_cycles = false;
      if ((sums.span.quality & abi::kQualityClipped) != 0) {
        summary_.clipped = true;
        flags_.mark(window.start, window.end);
      }
    }
    unpaired_.pop_front();
  }

  Readings::Energy count(const std::vector<Slice>& slices) {
    for (const Slice& slice : slices) {
      listener_.on_slice(slice);
    }
    return energy_of(slices);
  }

  void pass_on_until(Utc time) {
    for (; !frequencies_.empty() && frequencies_.front().end <= time; frequencies_.pop_front()) {
      aggregator_.add(frequencies_.front());
    }
    for (; !windows_.empty() && windows_.front().end <= time; windows_.pop_front()) {
      Window& window = windows_.front();
      window.flagged = flags_.overlap(window.start, window.end);
      window.readings.energy = count(slicer_.cut(window));
      peaks_.describe(window);
      phase_frequencies_.describe(window);
      listener_.on_window(window);
      monitor_.add(window);
      aggregator_.add(window);
      flags_.forget_before(window.tick);
      if (aggregator_.tick() != handed_tick_ || window.end >= next_handover_) {
        handed_tick_ = aggregator_.tick();
        next_handover_ = floor_to(window.end, kHandoverPeriod) + kHandoverPeriod;
        hand_over(/*is_last=*/false);
      }
    }
  }

  void hand_over(bool is_last) {
    if (handover_ != nullptr) {
      *handover_ = {setup_, aggregator_.progress(), flicker_.progress(aggregator_.tick())};
      listener_.on_progress(*handover_, is_last);
    }
  }

  const Setup& setup_;
  Listener& listener_;
  Handover* handover_;
  std::optional<Utc> handed_tick_;
  Utc next_handover_;
  Flags flags_;
  ResponseCorrection response_;
  FrequencyMeter frequency_meter_;
  PhaseFrequencies phase_frequencies_;
  FlickerStatistics flicker_;
  PeakFinder peaks_;
  Slicer slicer_;
  Aggregator aggregator_;
  EventRecorder recorder_;
  EventMonitor monitor_;
  std::deque<abi::WindowRecord> unpaired_;  // Waiting for their spectra
  std::deque<Window> windows_;              // Waiting for their flags
  std::deque<Frequency> frequencies_;       // Likewise
  Statistics half_cycles_;
  std::optional<uint32_t> inputs_;
  Summary summary_{.values = {}, .end = {}, .from_half_cycles = true};
};

}  // namespace

Summary measure(Fabric& fabric, const Setup& setup, Listener& listener,
                const Conditions& conditions, Handover* handover) {
  start_fabric(fabric, setup);
  listener.on_start(setup);
  Chain chain(setup, conditions, listener, handover);
  RecordReader reader(fabric, chain, setup.start);
  try {
    std::optional<uint32_t> driven;
    while (reader.poll()) {
      if (const auto outputs = conditions.outputs ? conditions.outputs() : driven;
          outputs && outputs != driven) {
        fabric.write(abi::kRegOutputs.offset(), *outputs);
        driven = outputs;
      }
    }
    stop_fabric(fabric);
  } catch (const FabricFault&) {
    chain.finish();
    throw;
  }
  return chain.finish();
}

}  // namespace sagitta
