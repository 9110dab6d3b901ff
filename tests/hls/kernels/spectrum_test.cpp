#include <gtest/gtest.h>

#include <complex>
#include <random>

#include "tests/support/chain_run.hpp"

namespace sagitta::test {
namespace {

std::complex<double> bin_of(const abi::SpectrumRecord& record, int bin, int channel) {
  return std::complex<double>(record.bins[bin].real[channel], record.bins[bin].imaginary[channel]) /
         128.0;
}

// The RMS that the decimator puts out for a tone, over that of the tone.
double decimator_gain(double hertz) {
  kernels::Stream samples;
  kernels::Stream decimated;
  kernels::Decimator decimator;
  const auto tone = [=](int channel, double time) {
    return 130000 * std::sin(2 * kPi * hertz * time + channel * kPi / 2);
  };
  for (const abi::SampleBlock& block : sample(tone, 0.002)) {
    kernels::send(samples, block);
    decimator.step(samples, decimated);
  }
  const auto last = contents<std::array<int32_t, 8>>(decimated).back();
  return std::hypot(last[0], last[1]) / 130000;
}

TEST(Decimator, IsFlatToOrder64AndStopsWhatWouldAlias) {
  for (int hertz = 0; hertz <= 4420; hertz += 20) {
    ASSERT_NEAR(decimator_gain(hertz), 1, 3e-4) << hertz;
  }
  for (int hertz = 11200; hertz <= 31250; hertz += 50) {
    ASSERT_LT(20 * std::log10(decimator_gain(hertz)), -75) << hertz;
  }
}

TEST(Resampler, GivesTheSignalAtEvenlySpacedTimes) {
  for (const auto [nominal, hertz] : kMains) {
    const Formula formula = [f = hertz](int channel, double time) {
      return balanced(f)(channel, time) + 0.05 * kPeak * std::sin(2 * kPi * 1234 * time + channel);
    };
    kernels::Stream points = ChainRun(formula, 0.6, nominal).chain->points;
    points.rewind();
    kernels::WindowMark mark{};
    kernels::receive(points, mark);
    for (int point = 0; point < 4096; ++point) {
      const double time = start_of(mark) + length_of(mark) * point / 4096;
      for (int channel = 0; channel < 8; ++channel) {
        ASSERT_NEAR(static_cast<int32_t>(points.read()) / 32.0, formula(channel, time),
                    3e-4 * kPeak)
            << hertz << " Hz";
      }
    }
  }
}

TEST(Resampler, ItsFoldedTableHasEveryWeight) {
  for (uint32_t index = 0; index < 256 * 8; ++index) {
    ASSERT_EQ(kernels::folded_resampler_weight(index / 8, index % 8),
              kernels::kResamplerWeights.at[index])
        << index;
  }
}

TEST(Fft, AgreesWithTheDefinitionAtFullScale) {
  constexpr int32_t kLimit = (1 << 23) - 1;
  std::mt19937 random(2);
  std::vector<std::array<int32_t, 8>> x(4096);
  for (int n = 0; n < 4096; ++n) {
    const auto noise = [&] {
      return std::uniform_int_distribution(-kLimit, kLimit)(random);
    };
    const auto square = [n](int periods) {
      return std::sin(2 * kPi * periods * (n + 0.5) / 4096) > 0 ? kLimit : -kLimit;
    };
    x[n] = {noise(),    noise() / 1000, kLimit,       -kLimit - 1,
            square(10), square(767),    square(1024), n == 77 ? kLimit : 0};
  }
  kernels::Stream points;
  kernels::Stream spectra;
  kernels::send(points, kernels::WindowMark{});
  points.write_bulk(x.data(), 8 * x.size());
  std::make_unique<kernels::Fft>()->step(points, spectra);
  const auto records = contents<abi::SpectrumRecord>(spectra);

  for (int bin = 0; bin < 768; ++bin) {
    std::array<std::complex<double>, 8> exact{};
    for (int n = 0; n < 4096; ++n) {
      const std::complex<double> turn =
          std::polar(1.0 / 4096 / 32, -2 * kPi * (bin * n % 4096) / 4096);
      for (int channel = 0; channel < 8; ++channel) {
        exact[channel] += turn * static_cast<double>(x[n][channel]);
      }
    }
    for (int channel = 0; channel < 8; ++channel) {
      // Twiddles of 16 bits err by 1e-5 of the signal; rounding alone by a few 1/128 counts.
      ASSERT_LT(std::abs(bin_of(records.at(0), bin, channel) - exact[channel]),
                channel == 1 ? 0.08 : 2.7)
          << bin << ", " << channel;
    }
  }
}

// Class I allows 5 % of the reading, or 0.05 % of nominal. This asks for a tenth.
TEST(Spectrum, PutsEachHarmonicInItsBinWithItsPhase) {
  constexpr std::array kOrders{1, 2, 5, 25, 50, 63};
  for (const auto [nominal, hertz] : kMains) {
    const auto amplitude = [](int order) {
      return order == 1 ? kPeak : 0.02 * kPeak;
    };
    const Formula formula = [&, f = hertz](int channel, double time) {
      double value = 0;
      for (const int order : kOrders) {
        value += amplitude(order) * std::cos(order * angle_of(channel, f, time));
      }
      return value;
    };
    const auto spectra = ChainRun(formula, 0.8, nominal).spectra();
    const abi::SpectrumRecord& record = spectra.back();
    const int cycles = nominal / 5;
    for (int bin = 0; bin < 64 * cycles; ++bin) {
      const int order = bin / cycles;
      const bool is_present = bin % cycles == 0 && std::ranges::count(kOrders, order) > 0;
      for (int channel = 0; channel < 8; ++channel) {
        const auto exact = std::polar(is_present ? amplitude(order) : 0,
                                      order * angle_of(channel, hertz, start_of(record)));
        const double allowed = is_present && order > 1 ? 0.005 * amplitude(order) : 5e-5 * kPeak;
        ASSERT_LT(std::abs(2.0 * bin_of(record, bin, channel) - exact), allowed)
            << hertz << " Hz, bin " << bin;
      }
    }
  }
}

TEST(Spectrum, IsMarkedMissingIfTheWindowOutgrewTheBuffer) {
  const ChainRun run(balanced(28), 1.5);
  ASSERT_GT(length_of(run.windows().back()), 0.33);
  EXPECT_EQ(run.windows().back().span.quality & abi::kQualityMissing, 0);
  EXPECT_NE(run.spectra().back().span.quality & abi::kQualityMissing, 0);
}

}  // namespace
}  // namespace sagitta::test
