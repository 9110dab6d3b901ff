// Makes the store's intervals from the imported series of two hours.
#pragma once

#include "host/formats/pqdif/import/trends.hpp"
#include "host/measure/aggregation/interval.hpp"

namespace sagitta::importing {

// What is to be computed from the series, since the file does not have it.
enum class Derivation : uint8_t {
  kNothing,
  kLongerIntervals,
  kAlsoPlt  // From Pst
};

class TrendRows {
 public:
  TrendRows(Utc start, Derivation derivation, pqdif_import::Omissions& omissions)
      : start_(start), derivation_(derivation), omissions_(omissions) {}

  // Takes all the series that claim one variable, and uses those of the best channel.
  void add(std::vector<pqdif_import::TrendSeries> rivals);

  // By period, and then by time. Each has the values of variables_of() its period.
  std::vector<Interval> finish();

 private:
  using Key = std::tuple<Period, Utc, Utc>;
  using Rows = std::map<Key, std::vector<float>>;

  void add_series(const pqdif_import::TrendSeries& series);
  void combine(const pqdif_import::TrendSeries& series, Period period);
  void put(const pqdif_import::TrendSeries& series, const Key& key, float value);
  void complete_harmonics(const Key& key, std::vector<float>& values);
  void derive_two_hours();

  Utc start_;
  Derivation derivation_;
  pqdif_import::Omissions& omissions_;
  Rows rows_;
  Rows percentages_;  // Of harmonics, until their fundamentals are known
};

}  // namespace sagitta::importing
