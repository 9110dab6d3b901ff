// A signal through the native fabric and the host, with everything that came out.
#pragma once

#include <numbers>

#include "host/base/json.hpp"
#include "host/fabric/native/native_fabric.hpp"
#include "host/measure/instrument.hpp"
#include "host/measure/quantities/catalogue.hpp"
#include "tests/support/error_of.hpp"
#include "tests/support/recorded_fabric.hpp"
#include "tests/support/temporary_folder.hpp"

namespace sagitta::test {

constexpr double kDegree = std::numbers::pi / 180;

inline double value_of(const std::vector<float>& values, std::string_view code) {
  return values.at(variable_index(code));
}

inline Config config_of(const std::string& text) {
  return parse_config(JsonField::parse(text, "c.json"));
}

inline std::vector<std::string> phases_of(const Event& event) {
  std::vector<std::string> names(event.phases.size());
  std::ranges::transform(event.phases, names.begin(), &PhaseEvent::phase);
  return names;
}

struct Measured final : Listener {
  explicit Measured(const Signal& signal)
      : Measured(*native::make_native_fabric(*signal.source), signal.setup) {}
  explicit Measured(const std::string& scenario, const Config& config = {})
      : Measured(play(scenario, config)) {}
  Measured(Fabric& fabric, const Setup& setup) : start(setup.start) {
    summary = measure(fabric, setup, *this);
  }

  void on_interval(const Interval& interval) override {
    (interval.period == Period::k10Minutes ? intervals : short_intervals[interval.period])
        .push_back(interval);
  }
  void on_loss(const Loss& loss) override { losses.push_back(loss); }

  void on_event(const Event& event, const Waveform* waveform) override {
    ++reports;
    const auto known = std::ranges::find(events, event.id, &Event::id);
    (known == events.end() ? events.emplace_back() : *known) = event;
    if (waveform != nullptr) {
      waveforms.push_back(*waveform);
    }
  }

  void on_end_waveform(const Waveform& waveform) override { end_waveforms.push_back(waveform); }

  double operator[](std::string_view code) const { return value_of(summary.values, code); }
  std::vector<Event> all(std::string_view type) const {
    std::vector<Event> found;
    std::ranges::copy_if(events, std::back_inserter(found),
                         [&](const Event& event) { return event.type == type; });
    return found;
  }
  double seconds(Utc time) const { return to_seconds(time - start); }

  Utc start;
  std::vector<Interval> intervals;  // Of 10 min
  std::map<Period, std::vector<Interval>> short_intervals;
  std::vector<Event> events;  // As last reported
  std::vector<Waveform> waveforms;
  std::vector<Waveform> end_waveforms;
  std::vector<Loss> losses;
  int reports = 0;
  Summary summary;
};

}  // namespace sagitta::test
