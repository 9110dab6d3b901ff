// Holds what has been read from files in a temporary database, and gives it back in the order of
// time. A writer may put each channel of a year into an observation of its own.
#pragma once

#include <functional>

#include "host/measure/events/event.hpp"
#include "host/storage/import/trend_rows.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta::importing {

class TrendStaging {
 public:
  TrendStaging();

  void add(const pqdif_import::TrendSeries& series);

  // Gives the intervals of two hours at a time. `derives` is false for Sagitta's own files, which
  // have all that was stored.
  void drain(bool derives, pqdif_import::Omissions& omissions,
             const std::function<void(std::vector<Interval>)>& take);

 private:
  Database database_{""};
  std::optional<Statement> insert_;
  bool has_plt_ = false;  // Of 2 h intervals
};

// How an event came to be known, from the surest on.
enum class Evidence : uint8_t { kOwn, kStated, kTrace, kWaveform, kTags, kWaveformAlone };

class EventStaging {
 public:
  EventStaging();

  void add(const Event& event, Evidence evidence);

  // By evidence, and then by time.
  void drain(const std::function<void(const Event&, Evidence)>& take);

 private:
  Database database_{""};
};

}  // namespace sagitta::importing
