// The dip, swell and interruption comparators of one voltage (IEC 61000-4-30, 5.4 and 5.5).
#pragma once

#include "driver/abi.hpp"

namespace sagitta::kernels {

class Comparators {
 public:
  // Fills in the record's results. A value that cannot be trusted decides nothing.
  void judge(const abi::Settings& settings, abi::HalfCycleRecord& record) {
    const uint32_t rms = record.voltage_rms;
    const bool valid = (record.span.quality & (abi::kQualityMissing | abi::kQualityAcquiring)) == 0;
    record.dip = latch(dip_, valid, rms < settings.dip_trip, rms >= settings.dip_clear);
    record.swell = latch(swell_, valid, rms > settings.swell_trip, rms <= settings.swell_clear);
    record.interruption = latch(interruption_, valid, rms < settings.interruption_trip,
                                rms >= settings.interruption_clear);
  }

 private:
  static uint32_t latch(bool& active, bool valid, bool tripped, bool clear) {
    if (!valid) {
      return active ? abi::kComparatorActive : 0;
    }
    active = tripped || (active && !clear);
    return (tripped ? abi::kComparatorTripped : 0) | (clear ? abi::kComparatorClear : 0) |
           (active ? abi::kComparatorActive : 0);
  }

  bool dip_ = false;
  bool swell_ = false;
  bool interruption_ = false;
};

}  // namespace sagitta::kernels
