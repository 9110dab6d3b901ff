// Finds the window length between two whose RMS is nearest to a target. It tries both, and bisects
// if the target lies between their values. The caller works out each value, so that the fabric has
// that arithmetic only once.
#pragma once

#include "hls/kernels/support/integer.hpp"

namespace sagitta::kernels {

class LengthSearch {
 public:
  LengthSearch(int32_t from, int32_t to, int32_t target)
      : from_(from), to_(to), target_(target), length_(from) {}

  // The ends between which it still searches.
  int32_t from() const { return from_; }
  int32_t to() const { return to_; }

  bool done() const { return done_; }

  // The one to try next; when done, the best.
  int32_t length() const { return done_ ? best_length_ : length_; }
  int32_t best_value() const { return best_value_; }

  void take(int32_t value) {
    const int32_t miss = value - target_;
    if (trials_ == 0 || magnitude(miss) < magnitude(best_value_ - target_)) {
      best_value_ = value;
      best_length_ = length_;
    }
    if (trials_ == 0) {
      from_reads_low_ = miss < 0;
    } else if ((miss < 0) == from_reads_low_) {
      from_ = length_;
    } else {
      to_ = length_;
    }
    length_ = trials_ == 0 ? to_ : (from_ + to_) >> 1;
    done_ = ++trials_ == kTrials || from_ == to_;
  }

 private:
  static constexpr int kTrials = 8;

  int32_t from_;
  int32_t to_;
  int32_t target_;
  int32_t length_;
  int32_t best_length_ = 0;
  int32_t best_value_ = 0;
  int32_t trials_ = 0;
  bool from_reads_low_ = false;
  bool done_ = false;
};

}  // namespace sagitta::kernels
