// Finds the zero crossings of each voltage's fundamental (IEC 61000-4-30, Urms(1/2)).
//
// One local oscillator runs at the mains frequency. Each voltage's phase against it is estimated
// every half turn, and the crossings are interpolated between two estimates. They are reported
// three to four half cycles after they happened.
#pragma once

#include "hls/kernels/messages.hpp"
#include "hls/kernels/tracking/demodulator.hpp"
#include "hls/kernels/tracking/period_filter.hpp"
#include "hls/kernels/tracking/phase_track.hpp"

namespace sagitta::kernels {

class Tracker {
 public:
  void step(Stream& samples, const abi::Settings& settings, Stream& crossings) {
    const abi::SampleBlock& block = receive_block(samples);
    if (half_turns_ == 0 && elapsed_ == 0) {
      period_.start(static_cast<int32_t>(settings.nominal_period & abi::kRegNominalPeriod.mask) >>
                    1);
    }

    int32_t from = 0;
    while (from < kBlockTicks) {
      if (elapsed_ == 0) {
        steps_per_tick_ = static_cast<int32_t>(
            kHalfTurnSteps / fits_unsigned<kHalfPeriodBits>(period_.half_period()));
      }
      const int32_t ticks = smaller(kBlockTicks - from, period_.half_period() - elapsed_);
      const int32_t middle = fits<kHalfPeriodBits>(elapsed_ + (ticks >> 1));
      const int32_t step = round_shift<kRateBits>(multiply(middle, fits<18>(steps_per_tick_)));
      demodulator_.mix(block, from, from + ticks, static_cast<uint32_t>(step));
      missing_history_ |= (block.quality & abi::kQualityMissing) != 0 ? 1 : 0;
      from += ticks;
      elapsed_ += ticks;
      if (elapsed_ == period_.half_period()) {
        close_half_turn(settings, crossings);
      }
    }
    end_list(crossings);
  }

 private:
  static constexpr int kRateBits = 22;
  static constexpr uint64_t kHalfTurnSteps = uint64_t{kTurnSteps / 2} << kRateBits;
  static constexpr int kFirstEstimate = 2;  // It needs two half turns
  static constexpr int kAcquisitionLimit = 20;
  static constexpr int kSettlingHalfTurns = PhaseTrack::kDelay + 1;

  // boundaries_ ends with the present. The newest estimate is centred one before that.
  static constexpr int kPeriodSteps = 4;
  static constexpr int kBoundaries = kPeriodSteps + 2;
  static constexpr int kNewestCentre = kBoundaries - 2;
  static constexpr int kFilteredCentre = kNewestCentre - PhaseTrack::kDelay;

  void close_half_turn(const abi::Settings& settings, Stream& crossings) {
    shift_in(boundaries_, boundaries_[kBoundaries - 1] + elapsed_);
    demodulator_.close_half_turn();
    half_turns_ = smaller(half_turns_ + 1, kAcquisitionLimit);
    if (half_turns_ >= kFirstEstimate) {
      estimate_phases(settings);
    }
    if (half_turns_ >= kFirstEstimate + PhaseTrack::kDelay) {
      send_crossings(crossings);
    }
    missing_history_ <<= 1;
    elapsed_ = 0;
  }

  void estimate_phases(const abi::Settings& settings) {
    const auto floor_counts = settings.tracking_floor & abi::kRegTrackingFloor.mask;
    const int32_t cycle_frames = period_.half_period() >> 7;
    const auto floor = static_cast<int32_t>(floor_counts) * cycle_frames;
    const bool complete = (missing_history_ & 3) == 0;

    // The reference follows the first permitted lane, unless a later one is twice as strong.
    int leader = 0;
    int32_t leader_length = 0;
    for (int track = 0; track < kVoltageTracks; ++track) {
      const Polar fundamental = demodulator_.fundamental(track);
      const bool live = complete && fundamental.length > floor;
      if (is_first_estimate()) {
        tracks_[track].start(fundamental.angle, live);
      }
      tracks_[track].add(fundamental.angle, live);
      const bool permitted = ((settings.reference_lanes >> voltage_lane(track)) & 1) != 0;
      if (permitted && tracks_[track].is_sound() && (fundamental.length >> 1) > leader_length) {
        leader = track;
        leader_length = fundamental.length;
      }
    }

    const bool led = leader_length > 0;
    const PhaseTrack::Lead lead = tracks_[leader].lead();
    tracks_[kReferenceTrack].follow(lead, led, is_first_estimate());
    measure_period(lead.step, led && !is_first_estimate());
  }

  bool is_first_estimate() const { return half_turns_ == kFirstEstimate; }

  // The time between estimates, over the half turns that the signal made in it. That is taken over
  // two cycles where they are at hand, which halves what an interharmonic does to it.
  void measure_period(int32_t step, bool valid) {
    shift_in(steps_, fits<kPhaseBits + 1>(step));
    valid_steps_ = valid ? smaller(valid_steps_ + 1, kPeriodSteps) : 0;
    if (valid) {
      // DC and even harmonics lengthen and shorten half turns by turns, so the count stays even.
      const int count = valid_steps_ == 3 ? 2 : valid_steps_;
      int32_t advance = 0;
      for (int index = kPeriodSteps - count; index < kPeriodSteps; ++index) {
        advance += kHalfTurn + larger(steps_[index], -kHalfTurn / 2);
      }
      const int32_t span =
          ticks_between(boundaries_[kNewestCentre - count], boundaries_[kNewestCentre]);
      period_.add(ticks_to_turn(kHalfTurn, advance, span));
    }
    if (half_turns_ == kAcquisitionLimit) {
      period_.end_acquisition();
    }
    settling_ = period_.acquired() ? smaller(settling_ + 1, kSettlingHalfTurns) : 0;
  }

  // How long the signal takes to turn by `angle`, if it turns by `advance` in `span` ticks.
  static int32_t ticks_to_turn(int32_t angle, int32_t advance, int32_t span) {
    const int64_t scaled = multiply(fits<kPhaseBits + 2>(angle), fits<kHalfPeriodBits + 2>(span));
    return static_cast<int32_t>(fits_unsigned<kPhaseBits + kHalfPeriodBits + 2>(scaled) /
                                fits_unsigned<kPhaseBits + 3>(advance));
  }

  void send_crossings(Stream& crossings) const {
    const Position from = boundaries_[kFilteredCentre - 1];
    const int32_t span = ticks_between(from, boundaries_[kFilteredCentre]);
    for (int track = 0; track < kTracks; ++track) {
      const PhaseTrack& phase = tracks_[track];
      const int32_t advance = phase.advance();
      for (int32_t angle = kHalfTurn - phase.origin(); angle <= advance; angle += kHalfTurn) {
        Crossing crossing{};
        crossing.track = track;
        crossing.position = from + ticks_to_turn(angle, advance, span);
        crossing.period = 2 * period_.half_period();
        crossing.quality = phase.is_live(PhaseTrack::kDelay) ? 0 : abi::kQualityFreeWheeling;
        crossing.settled = settling_ == kSettlingHalfTurns ? 1 : 0;
        send_item(crossings, crossing);
      }
    }
  }

  Demodulator demodulator_;
  PeriodFilter period_;
  PhaseTrack tracks_[kTracks];
  Position boundaries_[kBoundaries] = {};  // Of the oscillator's half turns
  int32_t elapsed_ = 0;                    // Ticks of the present half turn
  int32_t steps_per_tick_ = 0;             // With kRateBits
  int32_t half_turns_ = 0;
  int32_t settling_ = 0;
  int32_t steps_[kPeriodSteps] = {};  // Of the leader's phase, oldest first
  int32_t valid_steps_ = 0;
  uint32_t missing_history_ = 0;  // Bit n: frames were missing n half turns ago
};

}  // namespace sagitta::kernels
