#include "host/analysis/replay/player.hpp"

#include "host/analysis/replay/recording_feed.hpp"
#include "host/analysis/replay/survey.hpp"

namespace sagitta::replay {
namespace {

class Player final : public SignalSource {
 public:
  Player(recording::Recording recording, const Patch& patch, const Setup& setup)
      : recording_(std::move(recording)),
        patch_(patch),
        feed_(recording_, patch_, setup),
        nominal_frequency_(setup.grid.nominal_frequency) {
    Delays skews{};
    for (uint32_t input = 0; input < abi::kChannels; ++input) {
      if (const auto channel = patch.channel_of(input)) {
        skews.at(input) = recording_.header.analog[*channel].skew_seconds;
      }
    }
    if (skews != Delays{}) {
      skews_ = skews;
    }
    start_next_run();
  }

  bool read(abi::SampleBlock& block) override {
    block.quality = 0;
    BlockFrames frames;
    for (std::span<Frame> rest = frames; !rest.empty();) {
      if (!run_) {
        return false;
      }
      size_t filled = 1;
      if (seconds_at_frame(frame_) < run_->start()) {
        block.quality = abi::kQualityMissing;
        rest.front() = {};
      } else {
        filled = play_run(*run_, rest);
      }
      rest = rest.subspan(filled);
      frame_ += static_cast<int64_t>(filled);
    }
    if (recording_.open_all_rows) {
      carry_rounding_of_currents(frames);
    }
    convert(frames, block);
    block.inputs = inputs_ & kInputBits;
    block.quality |= (inputs_ & recording::kClippedStatus) != 0 ? abi::kQualityClipped : 0;
    return true;
  }

 private:
  // In a range that leaves room for faults, a light load has only tens of counts, and their
  // rounding repeats with each cycle. Carried into the next frame, it leaves the measured band.
  void carry_rounding_of_currents(BlockFrames& frames) {
    for (Frame& frame : frames) {
      for (uint32_t pair = 0; pair < abi::kPairs; ++pair) {
        float& current = frame[abi::kLaneI1 + pair];
        const float wanted = std::clamp(current + carried_[pair], -kFullScale, kFullScale);
        current = to_nearest_count(wanted);
        carried_[pair] = wanted - current;
      }
    }
  }

  size_t play_run(Run& run, std::span<Frame> frames) {
    const size_t played = run.play(frame_, skews_, frames, inputs_);
    for (Frame& frame : frames.first(played)) {
      patch_.to_phase_voltages(frame);
    }
    if (played < frames.size()) {
      start_next_run();
    }
    return played;
  }

  void start_next_run() {
    run_.reset();
    while (feed_.peek(0) != nullptr) {
      const TimedFrame first = feed_.take();
      const double step = step_between(&first, feed_.peek(0));
      const double rate = step > 0 ? 1 / step : 0;
      if (rate * (1 + 1e-6) >= kFewestSamplesPerCycle * nominal_frequency_ &&
          rate <= 2 * recording::kHighestRate) {
        const Weights::Design design = Weights::design_for(rate, nominal_frequency_);
        if (!weights_ || weights_->design() != design) {
          weights_.emplace(design);
        }
        run_.emplace(first, feed_.take(), feed_, *weights_, nominal_frequency_);
        return;
      }
    }
  }

  recording::Recording recording_;
  Patch patch_;
  RecordingFeed feed_;
  int nominal_frequency_;
  std::optional<Delays> skews_;
  std::optional<Weights> weights_;
  std::optional<Run> run_;
  std::array<float, abi::kPairs> carried_{};
  int64_t frame_ = 0;
  uint32_t inputs_ = 0;
};

}  // namespace

std::unique_ptr<SignalSource> make_player(recording::Recording recording, const Patch& patch,
                                          const Setup& setup) {
  return std::make_unique<Player>(std::move(recording), patch, setup);
}

}  // namespace sagitta::replay
