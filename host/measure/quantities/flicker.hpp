// Block 5 of the flickermeter (IEC 61000-4-15, 5.7): Pst for each 10 min of the clock.
#pragma once

#include <array>
#include <vector>

#include "host/measure/quantities/readings.hpp"

namespace sagitta {

// How often Pinst had each value, in 256 classes an octave.
class Classifier {
 public:
  Classifier();

  void add(uint32_t pinst);
  double pst() const;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(counts_, total_);
  }

 private:
  // The level that was exceeded for this share of the time.
  double exceeded(double percent) const;

  std::vector<uint32_t> counts_;
  uint32_t total_ = 0;
};

class FlickerStatistics {
 public:
  struct Histograms {
    Utc tick;
    int64_t records = 0;
    std::array<Classifier, abi::kVoltages> voltages;

    template <typename Archive>
    void serialize(Archive& archive) {
      archive(tick, records, voltages);
    }
  };

  // `setup` must outlive this object.
  explicit FlickerStatistics(const Setup& setup);

  void add(const abi::FlickerRecord& record);

  // Fills in the highest Pinst since the last call.
  void take_pinst(Readings& readings);

  // Readings that hold only Pst, for the interval from `tick`, which is the present one or the one
  // before. Pst needs values from nine tenths of the interval.
  Readings pst(Utc tick) const;

  // What one run hands to the next, for the interval from `tick`.
  const Histograms& progress(Utc tick) const { return tick == present_.tick ? present_ : last_; }
  void resume(Histograms progress) { present_ = std::move(progress); }

 private:
  const Setup& setup_;
  Histograms present_;
  Histograms last_;
  std::array<uint32_t, abi::kVoltages> highest_{};
  bool has_highest_ = false;
};

}  // namespace sagitta
