// Gathers windows into 150/180-cycle, 10 min and 2 h intervals (IEC 61000-4-30, 4.5), and adds the
// 10 s frequency, Pst and Plt. An interval is reported only if the instrument ran through all of
// it, or flagged if a run broke off in it and another took over.
#pragma once

#include <deque>
#include <functional>

#include "host/measure/aggregation/flags.hpp"
#include "host/measure/aggregation/interval.hpp"
#include "host/measure/aggregation/statistics.hpp"
#include "host/measure/quantities/frequency.hpp"
#include "host/measure/quantities/window.hpp"

namespace sagitta {

// An interval in progress.
struct Gathering {
  Utc start;
  Utc end;
  int parts = 0;
  bool flagged = false;
  Statistics statistics;

  void extend(Utc from, Utc to, bool part_flagged);
  void add(const Readings::Energy& energy);

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(start, end, parts, flagged, statistics);
  }
};

class Aggregator {
 public:
  using Output = std::function<void(const Interval&)>;
  using PstSource = std::function<Readings(Utc tick)>;

  // `flags` must outlive the aggregator, and be final up to the end of whatever is added.
  Aggregator(Utc start, const Flags& flags, PstSource pst, Output output,
             std::optional<Duration> extra_length = std::nullopt);

  // Windows and frequencies must come in the order of their ends. An interval closes with the first
  // window of the next.
  void add(const Window& window);
  void add(const Frequency& frequency);

  // Adds the energy of the time after the last window.
  void add(const Readings::Energy& energy);

  // Reports what is complete, given that the signal ended at `end`. Returns the variables over the
  // whole signal.
  std::vector<float> finish(Utc end);

  struct FlickerPart {
    Utc start;
    bool flagged = true;
    std::optional<std::array<double, kLaneNames.size()>> pst{};  // Empty if too little was measured

    template <typename Archive>
    void serialize(Archive& archive) {
      archive(start, flagged, pst);
    }
  };

  // What one run hands to the next.
  struct Progress {
    Gathering ten_minutes;
    bool counts = false;  // Whether that interval is to be reported
    Gathering two_hours;
    std::optional<Utc> unreported_long_tick;  // Of the 2 h within which the instrument started
    std::deque<FlickerPart> recent_pst;
    std::optional<Gathering> extra{};

    // For a run whose values must not be averaged with these.
    void keep_only_energy();
  };

  // The start of the 10 min interval in progress.
  Utc tick() const { return ten_minutes_.start; }

  Progress progress() const;

  // Takes over from an earlier run, before anything is added. If `progress` is empty, the run
  // begins with a flagged part of an interval.
  void resume(Progress progress);

 private:
  void add_to_series(Gathering& series, const Window& window, std::span<const double> values);
  bool flicker_rings_in(const Window& window);
  void add_to_extra(const Window& window, std::span<const double> values);
  void close_extra();
  void move_to(Utc tick);
  void close_ten_minutes();
  void close_two_hours(const Readings& plt, std::optional<bool> plt_flagged);
  std::optional<bool> read_plt(const FlickerPart& newest, Readings& readings);
  bool ran_from(Utc time) const;

  Utc start_;
  const Flags& flags_;
  PstSource pst_;
  Output output_;
  Gathering series_;
  Gathering unfinished_series_;  // Begun before the tick
  Gathering ten_minutes_;        // Its end is that of its last window
  Gathering two_hours_;
  std::optional<Duration> extra_length_;
  std::optional<Gathering> extra_;  // From its tick to the next
  std::optional<Utc> unreported_long_tick_;
  std::deque<FlickerPart> recent_pst_;
  Utc ringing_until_;  // The flickermeter may remember a flagged time until then
  Statistics whole_;
  std::optional<bool> any_plt_flagged_;
  bool is_resumed_ = false;
  std::optional<Utc> resumed_tick_;  // Kept until time has come back to that tick
};

// The clock uncertainty of class A. A recording of exactly ten minutes ends a sample short.
constexpr std::chrono::milliseconds kTickTolerance(20);

}  // namespace sagitta
