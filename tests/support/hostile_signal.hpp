#pragma once

#include <random>

#include "tests/support/chain_run.hpp"

namespace sagitta::test {

// Full-scale square waves, noise, silence and gaps, at frequencies and phases that jump about.
inline Formula hostile_signal(uint32_t seed) {
  return [random = std::mt19937(seed), until = 0.0, kind = 0, hertz = 0.0, spread = 0.0](
             int channel, double time) mutable {
    const auto between = [&](double low, double high) {
      return std::uniform_real_distribution(low, high)(random);
    };
    if (time >= until) {
      until = time + between(0.002, 0.25);
      kind = static_cast<int>(between(0, 8));
      hertz = between(15, 110);
      spread = random() % 2 == 0 ? kPi * static_cast<double>(random() % 2) : between(0, 2 * kPi);
    }
    const double wave = std::sin(2 * kPi * hertz * time + spread * channel);
    switch (kind) {
      case 0:
        return between(-131072, 131072);
      case 1:
        return until - time < 0.01 ? std::nan("") : 0.0;
      case 2:
        return channel % 2 == 0 ? -131072.0 : 131071.0;
      case 3:
        return kPeak * wave;
      default:
        return wave > 0 ? 131071.0 : -131072.0;
    }
  };
}

}  // namespace sagitta::test
