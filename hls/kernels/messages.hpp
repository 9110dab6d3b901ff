// What the kernels tell one another. Nothing here is visible to software.
#pragma once

#include <cstdint>

#include "driver/abi.hpp"
#include "hls/kernels/support/lanes.hpp"
#include "hls/kernels/support/transfer.hpp"

namespace sagitta::kernels {

// Ticks since reset, modulo 2^32. Frame n stands for the ticks from 256 n up to 256 (n + 1), so it
// was sampled at 256 n + 128.
using Position = uint32_t;

constexpr int kBlockTicks = abi::kBlockFrames * abi::kFrameTicks;
constexpr int kTicksPerSecond = 1000000000 / abi::kFrameNanoseconds * abi::kFrameTicks;

constexpr int32_t ticks_between(Position earlier, Position later) {
  return static_cast<int32_t>(later - earlier);
}

// Where the time in a record's header lies.
constexpr Position header_position(const abi::RecordHeader& header) {
  return header.block * kBlockTicks + abi::kFrameTicks / 2;
}

constexpr int32_t kSampleMax = (1 << (abi::kSampleBits - 1)) - 1;
constexpr int32_t kSampleMin = -kSampleMax - 1;

template <typename T>
constexpr T saturate_sample(T value) {
  return fits<abi::kSampleBits>(clamp<T>(value, kSampleMin, kSampleMax));
}

// Zero crossings are followed on tracks: V1-V4, U12, U23, U31, and the reference, which times the
// windows.
constexpr int kVoltageTracks = abi::kVoltages;
constexpr int kReferenceTrack = kVoltageTracks;
constexpr int kTracks = kVoltageTracks + 1;

constexpr uint32_t voltage_lane(uint32_t track) {
  return track < abi::kPairs ? abi::kLaneV1 + track : abi::kLaneU12 + track - abi::kPairs;
}

constexpr uint32_t current_lane(uint32_t track) {
  return abi::kLaneI1 + track % abi::kPairs;
}

// track -> rms, a list for each block.
struct Crossing {
  uint32_t track;
  Position position;
  int32_t period;    // The tracked cycle, in ticks
  uint32_t quality;  // FREE_WHEELING or 0
  uint32_t settled;  // 0 while the frequency is being acquired
};

// block_sums -> rms, as int64_t: the squares of all lanes, then the products of the pairs.
// block_sums -> flicker: a BlockStamp, then the squares of the voltage tracks.
constexpr int kSums = abi::kLanes + abi::kPairs;
// (3 * 2^17)^2 * 16 frames < 2^42, and a sign.
constexpr int kBlockSumBits = 43;

// rms -> decimate -> resample, a list for each block; resample -> fft, followed by the points.
struct WindowMark {
  abi::RecordHeader header;
  abi::Span span;
};

// The fabric has RAM for the transform of one channel, and its ring puts the bins in their places.
// A CPU takes all channels at once.
constexpr int kFabricSpectrumChannels = 1;

constexpr int kDecimation = 4;
constexpr int kWindowPointBits = 12;
constexpr int kWindowPoints = 1 << kWindowPointBits;
constexpr int kPointFractionBits = 5;
// Interpolation can overshoot full scale, but not by a factor of two.
constexpr int kPointBits = abi::kSampleBits + kPointFractionBits + 1;

}  // namespace sagitta::kernels
