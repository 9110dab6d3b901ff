// A recording's samples at the instrument's inputs, in volts and amperes, many at a time.
#pragma once

#include "host/analysis/replay/patch.hpp"

namespace sagitta::replay {

// No grid has more volts or amperes, so the file's scaling is wrong.
constexpr double kLargestValue = 1e12;

// Either one sample of any kind, or steady ones. Steady samples go on from the sample before them
// at its rate, which is that of a waveform, and have no value that is missing or too large.
struct Stretch {
  std::span<Inputs> values;  // The caller may change them
  std::span<const double> times;
  bool is_steady = false;
  bool after_break = false;
  double rate = 0;
  uint32_t status = 0;
};

class InputReader {
 public:
  static constexpr size_t kLongestStretch = 128;

  // Both must outlive the reader.
  InputReader(const recording::Recording& recording, const Patch& patch);

  // Null at the end. A stretch is valid until the next is read.
  const Stretch* next();

  int64_t samples_read() const { return reader_.samples_read(); }
  std::string place() const { return reader_.place(); }

 private:
  void scale(std::span<Inputs> rows) const;

  const Patch& patch_;
  recording::Reader reader_;
  recording::Sample sample_;
  std::vector<size_t> places_;
  Inputs multipliers_{};
  Inputs offsets_{};
  double largest_sample_ = kLargestValue;
  bool may_be_steady_ = false;
  alignas(sizeof(Inputs)) std::array<Inputs, kLongestStretch> values_{};
  std::array<double, kLongestStretch> times_{};
  Stretch stretch_;
};

}  // namespace sagitta::replay
