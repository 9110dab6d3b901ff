// What a panel meter adds to the measurements: means, extremes, counters, a load profile and
// limits. The meter takes all its time from its input, and any thread may use it.
#pragma once

#include <map>
#include <memory>
#include <mutex>

#include "host/measure/aggregation/interval.hpp"
#include "host/measure/metering/counted_time.hpp"
#include "host/measure/metering/counters.hpp"
#include "host/measure/metering/load_profile.hpp"
#include "host/measure/metering/settings.hpp"
#include "host/measure/metering/sliding_means.hpp"

namespace sagitta {

// The meter's whole state at one moment.
struct MeterState {
  std::optional<Utc> time;  // The end of the last window
  bool flagged = false;
  std::vector<double> values = std::vector(catalogue().size(), kUnmeasured);
  std::vector<double> means = values;
  Extremes extremes;
  Counters counters;
  Tariffs tariffs;
  LoadProfile profile;
  LimitStates limits;
};

class Meter {
 public:
  Meter(const Counters& counters, Extremes extremes);

  // What a restart needs.
  struct Progress {
    Counters counters;
    CountedTime counted;
    LoadProfile profile;
    std::map<uint32_t, double> held;  // By quantity
    std::array<SlidingMeans::Past, kAveragingKeys.size()> means;
    bool has_whole_means = false;  // Otherwise they go on from those of the progress before
  };

  // The first progress has the whole means in any case.
  Progress take_progress(bool with_whole_means);

  // Takes over before anything is added, for a run from `start`. What the pause has outdated is
  // left out. If time `may_repeat`, as in a recording, time that was counted is not counted again.
  void resume(Progress progress, Utc start, const MeterSettings& settings, bool may_repeat);

  // Returns false if the slice is left out, in whole or in part, since its time was counted before.
  bool add(const Slice& slice, const MeterSettings& settings);
  void add(const Window& window, const MeterSettings& settings);

  // Takes the 10 s frequency, Pst and Plt from an interval. Each value holds until the next such
  // interval.
  void add(const Interval& interval);

  // The state has the counters that were last published. Until a first mean has run its whole time,
  // the mean so far stands for the highest mean.
  std::shared_ptr<const MeterState> state() const;

  uint32_t outputs() const;
  void switch_output(size_t output, bool is_on);

  // The running counters are published only once they are saved, so that no counter is ever seen to
  // run backwards.
  Counters running_counters() const;
  void publish(const Counters& counters);

  Extremes settled_extremes() const;

  void reset_energy();
  void reset_extremes();

 private:
  void count(const Slice& slice, const MeterSettings& settings);

  mutable std::mutex mutex_;
  MeterState state_;
  // Made when state() is first called after a change.
  mutable std::shared_ptr<const MeterState> snapshot_;
  Counters running_;
  std::vector<SlidingMeans> means_;  // One for each Subject
  std::map<uint32_t, double> held_;
  CountedTime counted_;
  bool may_repeat_ = false;
  bool has_given_means_ = false;
  Comparators comparators_;
};

}  // namespace sagitta
