// Edges of the digital inputs. An edge counts once the new level has lasted the debounce time, and
// is stamped where that level began. The level at the start is no edge.
#include <fmt/core.h>

#include <utility>

#include "host/events/detectors/detector.hpp"
#include "host/fabric/stamps.hpp"

namespace sagitta {
namespace {

class InputDetector final : public Detector {
 public:
  InputDetector(const Setup& setup, EventOutput output)
      : setup_(setup), output_(std::move(output)) {}

  void on_samples(const abi::SampleBlock& block) override {
    if ((block.quality & abi::kQualityMissing) != 0) {
      return;
    }
    const uint32_t levels = block.inputs & setup_.config.watched_inputs;
    if (!std::exchange(started_, true)) {
      accepted_ = last_ = levels;
    }
    const uint32_t moved = levels ^ std::exchange(last_, levels);
    const Utc now = time_of(block) + kBlockPeriod - kFramePeriod;
    for (uint32_t input = 0; input < abi::kDigitalInputs && levels != accepted_; ++input) {
      const uint32_t bit = 1U << input;
      if ((moved & bit) != 0) {
        since_.at(input) = now;
      }
      const bool has_lasted =
          1000 * to_seconds(now - since_.at(input)) >= setup_.config.debounce_ms;
      if (((levels ^ accepted_) & bit) != 0 && has_lasted) {
        accepted_ ^= bit;
        report(input, (levels & bit) != 0);
      }
    }
  }

  void report_open(bool /*signal_has_ended*/) override {}

 private:
  void report(uint32_t input, bool rising) const {
    const std::string name = input_name(input);
    Event event;
    event.type = kInput;
    event.start = event.end = since_.at(input);
    event.id = make_id(fmt::format("{}:{}", kInput, name), event.start);
    event.magnitude = rising ? 100 : 0;
    event.nominal_voltage = setup_.grid.nominal_voltage;
    event.phases.push_back({name, event.start, event.end, event.magnitude});
    event.note(rising ? kInfoRising : kInfoFalling);
    output_(event);
  }

  const Setup& setup_;
  EventOutput output_;
  bool started_ = false;
  uint32_t accepted_ = 0;
  uint32_t last_ = 0;
  std::array<Utc, abi::kDigitalInputs> since_{};
};

}  // namespace

void add_input_detector(const Setup& setup, const EventOutput& output, Detectors& detectors) {
  if (setup.config.watched_inputs != 0) {
    detectors.push_back(std::make_unique<InputDetector>(setup, output));
  }
}

}  // namespace sagitta
