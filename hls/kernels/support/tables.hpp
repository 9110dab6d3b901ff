// Mathematics for the constant tables. It runs in the compiler and never reaches the fabric.
#pragma once

#include <cstdint>

namespace sagitta::kernels {

template <int Count>
struct Table {
  int32_t at[Count];
};

namespace design {

// NOLINTNEXTLINE(modernize-use-std-numbers): the kernels are C++17 for synthesis
constexpr double kPi = 3.14159265358979323846;

constexpr int32_t nearest(double value) {
  return static_cast<int32_t>(value < 0 ? value - 0.5 : value + 0.5);
}

constexpr double sine(double radians) {
  const double x = radians - 2 * kPi * nearest(radians / (2 * kPi));
  double term = x;
  double sum = x;
  for (int n = 3; n < 31; n += 2) {
    term *= -x * x / (n * (n - 1));
    sum += term;
  }
  return sum;
}

// The series of atan(x), for |x| <= 1/2.
constexpr double arctangent(double x) {
  double power = x;
  double sum = 0;
  for (int n = 1; n < 51; n += 2) {
    sum += power / n;
    power *= -x * x;
  }
  return sum;
}

// The modified Bessel function I0(x), given x^2.
constexpr double bessel_i0(double x_squared) {
  double term = 1;
  double sum = 1;
  for (int k = 1; k < 20; ++k) {
    term *= x_squared / (4.0 * k * k);
    sum += term;
  }
  return sum;
}

// A Kaiser-windowed low-pass, not normalised, `offset` samples from its centre.
// `cutoff` is in cycles a sample.
constexpr double kaiser_sinc(double offset, double cutoff, double half_width, double beta) {
  const double angle = 2 * kPi * cutoff * offset;
  const double reach = offset / half_width;
  const double sinc = angle == 0 ? 1 : sine(angle) / angle;
  return sinc * bessel_i0(beta * beta * (1 - reach * reach));
}

// Scales `weights` to integers that add up to exactly `total`, so that DC passes unchanged.
template <int Count>
constexpr Table<Count> quantise(const double (&weights)[Count], int32_t total) {
  double sum = 0;
  int heaviest = 0;
  for (int index = 0; index < Count; ++index) {
    sum += weights[index];
    heaviest = weights[index] > weights[heaviest] ? index : heaviest;
  }
  Table<Count> table{};
  int32_t remainder = total;
  for (int index = 0; index < Count; ++index) {
    table.at[index] = nearest(weights[index] * total / sum);
    remainder -= table.at[index];
  }
  table.at[heaviest] += remainder;
  return table;
}

}  // namespace design
}  // namespace sagitta::kernels
