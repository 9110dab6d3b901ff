// The DFT of a window's 4096 real points, for all channels.
//
// Even points become the real and odd points the imaginary part of a 2048-point transform Z
// (radix 2, decimation in time). With W = exp(-2 pi j / 4096) and Y[k] = conj(Z[2048 - k]):
//   X[k] = (Z[k] + Y[k]) / 2 - j W^k (Z[k] - Y[k]) / 2
// Every stage halves and rounds, so no value outgrows the longest input vector, 2^23 * sqrt(2).
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/support/sine.hpp"

namespace sagitta::kernels {

class Fft {
 public:
  void step(Stream& points, Stream& spectra) {
    WindowMark mark;
    receive(points, mark);
    for (uint32_t index = 0; index < kSize; ++index) {
      const uint32_t row = bit_reversed(index);
      receive<kPointBits>(points, real_[row]);
      receive<kPointBits>(points, imaginary_[row]);
    }
    transform();
    send(spectra, mark);
    for (uint32_t bin = 0; bin < abi::kSpectrumBins; ++bin) {
      send_bin(bin, spectra);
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
    uint32_t reversed = 0;
    for (int bit = 0; bit < kStages; ++bit) {
      reversed = (reversed << 1) | (index & 1);
      index >>= 1;
    }
    return reversed % kSize;
  }

  void transform() {
    for (int stage = 0; stage < kStages; ++stage) {
      const uint32_t span = 1U << stage;
      for (uint32_t pair = 0; pair < kSize / 2; ++pair) {
        const uint32_t within = pair & (span - 1);
        const uint32_t top = 2 * pair - within;
        butterfly(top, top + span, within << (kStages - stage), stage % 2);
      }
    }
  }

  // A twiddle of 1 makes every odd value a tie. `ties_down` alternates, or their bias would add up.
  void butterfly(uint32_t top, uint32_t bottom, uint32_t step, int32_t ties_down) {
    const int32_t cos_w = fits<18>(cosine(step));
    const int32_t sin_w = fits<18>(sine(step));
    SAGITTA_LANE_LOOP
    for (int channel = 0; channel < abi::kChannels; ++channel) {
      const int32_t b_re = real_[bottom][channel];
      const int32_t b_im = imaginary_[bottom][channel];
      const int32_t a_re = real_[top][channel];
      const int32_t a_im = imaginary_[top][channel];
      const int32_t half_re =
          round_shift<kHalvingShift>(multiply(b_re, cos_w) + multiply(b_im, sin_w) - ties_down);
      const int32_t half_im =
          round_shift<kHalvingShift>(multiply(b_im, cos_w) - multiply(b_re, sin_w) - ties_down);
      real_[top][channel] = fits<kDataBits>(halve(a_re) + half_re);
      imaginary_[top][channel] = fits<kDataBits>(halve(a_im) + half_im);
      real_[bottom][channel] = fits<kDataBits>(halve(a_re) - half_re);
      imaginary_[bottom][channel] = fits<kDataBits>(halve(a_im) - half_im);
    }
  }

  static constexpr int kHalvingShift = kSineFractionBits + 1;

  // Ties go to the odd neighbour. Rounding them all up would add a bias in every stage.
  static int32_t halve(int32_t value) { return (value >> 1) | (value & 1); }

  void send_bin(uint32_t bin, Stream& spectra) const {
    const uint32_t mirror = (kSize - bin) % kSize;
    const int32_t cos_w = fits<18>(cosine(bin));
    const int32_t sin_w = fits<18>(sine(bin));
    abi::Bin result;
    SAGITTA_LANE_LOOP
    for (int channel = 0; channel < abi::kChannels; ++channel) {
      const int32_t z_re = real_[bin][channel];
      const int32_t z_im = imaginary_[bin][channel];
      const int32_t y_re = real_[mirror][channel];
      const int32_t y_im = -imaginary_[mirror][channel];
      const int32_t odd_re = fits<kDataBits>(halve(z_im - y_im));  // -j (Z - Y) / 2
      const int32_t odd_im = fits<kDataBits>(halve(y_re - z_re));
      const int64_t turned_re = multiply(odd_re, cos_w) + multiply(odd_im, sin_w);
      const int64_t turned_im = multiply(odd_im, cos_w) - multiply(odd_re, sin_w);
      result.real[channel] = z_re + y_re + round_shift<kSineFractionBits - 1>(turned_re);
      result.imaginary[channel] = z_im + y_im + round_shift<kSineFractionBits - 1>(turned_im);
    }
    send(spectra, result.real);
    send(spectra, result.imaginary);
  }

  int32_t real_[kSize][abi::kChannels] = {};
  int32_t imaginary_[kSize][abi::kChannels] = {};
};

}  // namespace sagitta::kernels
