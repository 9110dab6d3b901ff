#include <gtest/gtest.h>
#include <rapidcheck/gtest.h>

#include "tests/support/chain_run.hpp"

namespace sagitta::kernels {
namespace {

RC_GTEST_PROP(Integer, SquareRootIsTheFloorOfTheRoot, ()) {
  const uint64_t value =
      *rc::gen::resize(100, rc::gen::arbitrary<uint64_t>()) >> *rc::gen::inRange(18, 64);
  const uint64_t root = square_root<23>(value);
  RC_ASSERT(root * root <= value);
  RC_ASSERT((root + 1) * (root + 1) > value);
}

RC_GTEST_PROP(Integer, MedianIsTheMiddleOfTheSortedValues, (std::array<int8_t, 9> values)) {
  int32_t wide[9];
  std::ranges::copy(values, wide);
  std::ranges::sort(values);
  RC_ASSERT(median(wide) == values[4]);
}

RC_GTEST_PROP(Integer, RoundShiftSendsHalvesUp, (int32_t value)) {
  RC_ASSERT(round_shift<3>(value) == std::floor(value / 8.0 + 0.5));
}

TEST(Integer, ABrokenPromiseOfWidthIsCaught) {
  EXPECT_EQ(fits<8>(-128), -128);
  EXPECT_THROW(fits<8>(128), std::overflow_error);
}

TEST(Sine, IsRoundedFromTheTrueValue) {
  for (uint32_t step = 0; step < 2 * 4096; ++step) {
    ASSERT_NEAR(sine(step), 65536 * std::sin(2 * test::kPi * step / 4096), 0.5) << step;
    ASSERT_NEAR(cosine(step), 65536 * std::cos(2 * test::kPi * step / 4096), 0.5) << step;
  }
}

RC_GTEST_PROP(Cordic, AgreesWithAtan2AndHypot, ()) {
  const double length = *rc::gen::resize(100, rc::gen::inRange(1'000'000, 900'000'000));
  const double angle = *rc::gen::resize(100, rc::gen::inRange(0, 62832)) * 1e-4;
  const Polar polar = to_polar(static_cast<int32_t>(length * std::cos(angle)),
                               static_cast<int32_t>(length * std::sin(angle)));
  RC_ASSERT(std::abs(std::remainder(polar.angle * test::kPi / kHalfTurn - angle, 2 * test::kPi)) <
            2e-5);
  RC_ASSERT(std::abs(polar.length / length - 1) < 4e-4);
}

}  // namespace
}  // namespace sagitta::kernels
