// The DFT of a window's 4096 real points, for `Channels` channels at a time.
//
// Even points become the real and odd points the imaginary part of a 2048-point transform Z
// (radix 2, decimation in time). With W = exp(-2 pi j / 4096) and Y[k] = conj(Z[2048 - k]):
//   X[k] = (Z[k] + Y[k]) / 2 - j W^k (Z[k] - Y[k]) / 2
// Every stage halves and rounds, so no value outgrows the longest input vector, 2^23 * sqrt(2).
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/support/sine.hpp"

namespace sagitta::kernels {

template <int Channels>
class BasicFft {
 public:
  template <typename Lanes = OneLane>
  void step(Stream& points, Stream& spectra) {
    forward<kWordsIn<WindowMark> >(points, spectra);
    for (int first = 0; first < abi::kChannels; first += Channels) {
      for (uint32_t index = 0; index < kSize; ++index) {
        const uint32_t row = bit_reversed(index);
        receive<kPointBits>(points, rows_[row].real);
        receive<kPointBits>(points, rows_[row].imaginary);
      }
      transform<Lanes>();
      for (uint32_t bin = 0; bin < abi::kSpectrumBins; ++bin) {
        send_bin<Lanes>(bin, spectra);
      }
    }
  }

 private:
  static constexpr int kStages = 11;
  static constexpr uint32_t kSize = 1 << kStages;
  static constexpr int kDataBits = kPointBits + 1;  // The wide port of a DSP48
  static_assert(2 * kSize == kWindowPoints && kWindowPoints == kTurnSteps);
  // Z is divided by 2048, and send_bin leaves out the formula's halving.
  static_assert(abi::kSpectrumFractionBits == kPointFractionBits + 2);

  static uint32_t bit_reversed(uint32_t index) {
    const auto swap = [](uint32_t bits, uint32_t mask, int by) {
      return (bits & mask) << by | (bits >> by & mask);
    };
    const uint32_t in_nibbles = swap(swap(index, 0x555, 1), 0x333, 2);
    return (swap(in_nibbles, 0xf, 8) | (in_nibbles & 0xf0)) >> (12 - kStages);
  }

  // A CPU does the first stages on one part after another, which then stays in its first cache.
  template <typename Lanes>
  void transform() {
    constexpr int kPartStages = Channels == 1 ? 0 : 9;
    if constexpr (kPartStages > 0) {
      for (uint32_t first = 0; first < kSize; first += 1 << kPartStages) {
        run_stages<Lanes, 0, kPartStages>(first);
      }
    }
    run_stages<Lanes, kPartStages, kStages>(0);
  }

  // The stages [From, To) on the 2^To rows from `first`.
  template <typename Lanes, int From, int To>
  void run_stages(uint32_t first) {
    bool ties_down = From % 2 != 0;
    uint32_t stride = kTurnSteps / 2 >> From;
    for (uint32_t span = 1 << From; span < 1 << To; span *= 2) {
      for (uint32_t step = 0, within = 0; within < span; step += stride, ++within) {
        const int32_t cos_w = fits<18>(cosine(step));
        const int32_t sin_w = fits<18>(sine(step));
        for (uint32_t top = first + within; top < first + (1 << To); top += 2 * span) {
          butterfly<Lanes>(top, top | span, cos_w, sin_w, ties_down ? -1 : 0);
        }
      }
      stride /= 2;
      ties_down = !ties_down;
    }
  }

  // A twiddle of 1 makes every odd value a tie. `tie` is 0 and -1 by turns, or their bias would add
  // up.
  template <typename Lanes>
  void butterfly(uint32_t top, uint32_t bottom, int32_t cos_w, int32_t sin_w, int64_t tie) {
    using Narrow = typename Lanes::Narrow;
    const int32_t minus_sin_w = fits<18>(-sin_w);
    auto* top_re = Lanes::passes_of(rows_[top].real);
    auto* top_im = Lanes::passes_of(rows_[top].imaginary);
    auto* bottom_re = Lanes::passes_of(rows_[bottom].real);
    auto* bottom_im = Lanes::passes_of(rows_[bottom].imaginary);
    SAGITTA_LANE_LOOP
    for (int pass = 0; pass < passes_for<Lanes>(Channels); ++pass) {
      const Narrow b_re = bottom_re[pass];
      const Narrow b_im = bottom_im[pass];
      const Narrow a_re = top_re[pass];
      const Narrow a_im = top_im[pass];
      const Narrow half_re =
          round_shift<kHalvingShift>(multiply(b_re, cos_w) + tie + multiply(b_im, sin_w));
      const Narrow half_im =
          round_shift<kHalvingShift>(multiply(b_im, cos_w) + tie + multiply(b_re, minus_sin_w));
      top_re[pass] = fits<kDataBits>(halve(a_re) + half_re);
      top_im[pass] = fits<kDataBits>(halve(a_im) + half_im);
      bottom_re[pass] = fits<kDataBits>(halve(a_re) - half_re);
      bottom_im[pass] = fits<kDataBits>(halve(a_im) - half_im);
    }
  }

  static constexpr int kHalvingShift = kSineFractionBits + 1;

  // Ties go to the odd neighbour. Rounding them all up would add a bias in every stage.
  template <typename T>
  static T halve(T value) {
    return (value >> 1) | (value & 1);
  }

  template <typename Lanes>
  void send_bin(uint32_t bin, Stream& spectra) const {
    const uint32_t mirror = (kSize - bin) % kSize;
    using Narrow = typename Lanes::Narrow;
    const int32_t cos_w = fits<18>(cosine(bin));
    const int32_t sin_w = fits<18>(sine(bin));
    Narrow real[passes_for<Lanes>(Channels)];
    Narrow imaginary[passes_for<Lanes>(Channels)];
    SAGITTA_LANE_LOOP
    for (int pass = 0; pass < passes_for<Lanes>(Channels); ++pass) {
      const Narrow z_re = Lanes::passes_of(rows_[bin].real)[pass];
      const Narrow z_im = Lanes::passes_of(rows_[bin].imaginary)[pass];
      const Narrow y_re = Lanes::passes_of(rows_[mirror].real)[pass];
      const Narrow minus_y_im = Lanes::passes_of(rows_[mirror].imaginary)[pass];
      const Narrow odd_re = fits<kDataBits>(halve(z_im + minus_y_im));  // -j (Z - Y) / 2
      const Narrow odd_im = fits<kDataBits>(halve(y_re - z_re));
      const auto turned_re = multiply(odd_re, cos_w) + multiply(odd_im, sin_w);
      const auto turned_im = multiply(odd_im, cos_w) + multiply(odd_re, fits<18>(-sin_w));
      real[pass] = z_re + y_re + round_shift<kSineFractionBits - 1>(turned_re);
      imaginary[pass] = z_im - minus_y_im + round_shift<kSineFractionBits - 1>(turned_im);
    }
    send(spectra, real);
    send(spectra, imaginary);
  }

  // On a CPU a row is one cache line. In the fabric each part is a RAM of its own.
  struct Row {
    int32_t real[Channels];
    int32_t imaginary[Channels];
  };

  Row rows_[kSize] = {};
};

using Fft = BasicFft<abi::kChannels>;

}  // namespace sagitta::kernels
