// The fastest way through a column of numbers such as -325.27: up to eight characters and a sign,
// and as many decimals in each as in the first. Their lengths and signs then cost no branches.
#pragma once

#include <array>
#include <span>

#include "host/formats/text/eight_bytes.hpp"

namespace sagitta::recording {

class FixedNumbers {
 public:
  static constexpr size_t kMost = 64;
  static constexpr uint64_t kWidth = sizeof(uint64_t);

  // The number at `index` is [start, end). The eight bytes before `end` must be readable.
  void set(size_t index, const char* start, const char* end) {
    const uint64_t is_negative = *start == '-' ? 1 : 0;
    endings_[index] = eight_bytes_at(end - kWidth);
    lengths_[index] = static_cast<uint64_t>(end - start) - is_negative;
    signs_[index] = is_negative << 63;
  }

  // The values of the first `count`, which are those of read_plain_number(). One that is not
  // written so is NaN.
  std::span<const double> read(size_t count, char decimal_mark);

 private:
  std::array<uint64_t, kMost> endings_{};
  std::array<uint64_t, kMost> lengths_{};  // Without the sign
  std::array<uint64_t, kMost> signs_{};    // As a double has them
  std::array<double, kMost> values_{};
};

}  // namespace sagitta::recording
