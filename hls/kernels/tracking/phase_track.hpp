// One voltage's phase against the local oscillator, from half turn to half turn.
//
// A step in level spoils the two estimates whose cycle contains it. The median of five removes
// them, yet passes a phase jump or a drift unchanged, two half turns late.
#pragma once

#include "hls/kernels/tracking/cordic.hpp"

namespace sagitta::kernels {

class PhaseTrack {
 public:
  static constexpr int kEstimates = 5;
  static constexpr int kDelay = kEstimates / 2;

  // What the reference takes over from the voltage that leads it.
  struct Lead {
    int32_t step;  // Of the newest estimate, unfiltered
    int32_t drift;
    int32_t phase;
  };

  // Takes the signal to have been like this before it was seen.
  void start(int32_t angle, bool live) {
    newest_ = live ? angle : 0;
    phase_ = newest_;
    live_history_ = live ? kSoundHistory : 0;
  }

  // Without a fundamental the track keeps its last filtered phase: it free-wheels at the
  // oscillator's frequency.
  void add(int32_t angle, bool live) {
    if (live || is_live(0)) {
      held_ = phase_;
    }
    live_history_ = (live_history_ << 1) | (live ? 1 : 0);
    step_ = wrap_turn((live ? angle : held_) - newest_);
    newest_ = wrap_turn(newest_ + step_);

    for (int index = 1; index < kEstimates; ++index) {
      offsets_[index - 1] = fits<kPhaseBits + 4>(offsets_[index] - step_);
    }
    const int32_t filtered = newest_ + median(offsets_);
    drift_ = clamp(wrap_turn(filtered - phase_), -kLargestDrift, kLargestDrift);
    phase_ = wrap_turn(phase_ + drift_);
  }

  // Whether there was a fundamental `age` estimates ago.
  bool is_live(int age) const { return ((live_history_ >> age) & 1) != 0; }

  // Whether all that the filtered phase is made of had a fundamental.
  bool is_sound() const { return (live_history_ & kSoundHistory) == kSoundHistory; }

  Lead lead() const { return {step_, drift_, phase_}; }

  // For the reference, in place of add(). It takes the leader's filtered changes and not its phase,
  // so neither a change of leader nor the dip that caused it moves the windows.
  void follow(const Lead& lead, bool led, bool first) {
    drift_ = led ? lead.drift : 0;
    phase_ = first ? lead.phase : wrap_turn(phase_ + drift_);
    live_history_ = led ? kSoundHistory : 0;
  }

  // The filtered phase kDelay + 1 half turns ago, from 0 up to kHalfTurn.
  int32_t origin() const { return (phase_ - drift_) & (kHalfTurn - 1); }

  // How far the signal turned in the oscillator's half turn after that.
  int32_t advance() const { return kHalfTurn + drift_; }

 private:
  // A jump of more than 90 degrees takes two half turns. This keeps the crossings between 2/3 of a
  // half cycle and a whole one apart, whatever the signal does.
  static constexpr int32_t kLargestDrift = kHalfTurn / 2;

  static constexpr uint32_t kSoundHistory = (1 << (kEstimates + 1)) - 1;

  int32_t offsets_[kEstimates] = {};  // Against the newest estimate, oldest first
  int32_t newest_ = 0;
  int32_t step_ = 0;
  int32_t phase_ = 0;
  int32_t drift_ = 0;
  int32_t held_ = 0;
  uint32_t live_history_ = 0;
};

}  // namespace sagitta::kernels
