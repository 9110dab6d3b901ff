// Judges the rules that share an interval and a span, one span after the other.
#pragma once

#include "host/analysis/report/report.hpp"
#include "host/measure/aggregation/short_time.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta::report {

class LimitCheck {
 public:
  // The check fills in these findings of the report, which must not move meanwhile.
  LimitCheck(Database& store, Report& report, std::vector<Finding*> findings);

  // Reads a few more results. Returns false once the findings are final.
  bool step();

 private:
  // Imported values may only stand in for those that a standard means.
  enum class Proof : uint8_t {
    kBoth,
    kOnlyPass,  // They are extremes, within which those values lie
    kOnlyFail,  // They are averages over a longer time
    kSpareFail  // Likewise, beside another series that decides otherwise
  };

  // One rule on one phase. Its values times `factor` are in the unit of the limit.
  struct Series {
    Finding* finding;
    std::string_view phase;
    Index index;
    double factor = 1;
    Proof proof = Proof::kBoth;
    HighestValues values{1};  // Of the present span
    int64_t measured = 0;     // In all spans
  };

  void add_series(Finding& finding);
  void begin_span(Utc start);
  bool read_intervals();
  void take(const Interval& row, std::span<const float> values);
  bool read_short_time();
  void count(Utc start, Utc end, int64_t usable, int64_t flagged);
  void judge_span();
  void conclude();

  Database& store_;
  Report& report_;
  Period period_;
  Utc horizon_;  // The report's end, or that of its first week
  Duration span_length_;
  std::vector<Series> series_;
  std::vector<size_t> variables_;
  size_t flag_;

  Utc span_start_;
  Utc span_end_;
  Utc next_;
  int64_t flagged_in_span_ = 0;
  int64_t expected_ = 0;  // In all spans so far
  Coverage coverage_;
  bool is_first_of_its_period_;  // Only that check gives the coverage
  Utc counted_until_ = Utc::min();
};

}  // namespace sagitta::report
