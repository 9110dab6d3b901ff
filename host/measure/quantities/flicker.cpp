#include "host/measure/quantities/flicker.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <utility>

#include "host/fabric/stamps.hpp"

namespace sagitta {
namespace {

// A value's class is its first nine bits and the count of those that follow. Small values are
// exact.
constexpr int kOctaveBits = 8;
constexpr uint32_t kClasses = (32 - kOctaveBits + 1) << kOctaveBits;

uint32_t class_of(uint32_t value) {
  const int dropped = std::max(static_cast<int>(std::bit_width(value)) - kOctaveBits - 1, 0);
  return (dropped << kOctaveBits) + (value >> dropped);
}

double middle_of(uint32_t number) {
  const int dropped = std::max(static_cast<int>(number >> kOctaveBits) - 1, 0);
  return std::ldexp(number - (dropped << kOctaveBits) + 0.5, dropped - abi::kPinstFractionBits);
}

constexpr Duration kRecordPeriod = kBlockPeriod * abi::kFlickerBlocks;

constexpr std::array<uint32_t, abi::kVoltages> kLanes{abi::kLaneV1, abi::kLaneV2,  abi::kLaneV3,
                                                      abi::kLaneV4, abi::kLaneU12, abi::kLaneU23,
                                                      abi::kLaneU31};

}  // namespace

Classifier::Classifier() : counts_(kClasses) {}

void Classifier::add(uint32_t pinst) {
  ++counts_[class_of(pinst)];
  ++total_;
}

double Classifier::exceeded(double percent) const {
  double above = 0;
  for (uint32_t number = kClasses; number-- > 0;) {
    above += counts_[number];
    if (above >= percent / 100 * total_) {
      return middle_of(number);
    }
  }
  return 0;
}

double Classifier::pst() const {
  const auto smoothed = [this](std::initializer_list<double> percents) {
    double sum = 0;
    for (const double percent : percents) {
      sum += exceeded(percent);
    }
    return sum / static_cast<double>(percents.size());
  };
  return std::sqrt(0.0314 * exceeded(0.1) + 0.0525 * smoothed({0.7, 1, 1.5}) +
                   0.0657 * smoothed({2.2, 3, 4}) + 0.28 * smoothed({6, 8, 10, 13, 17}) +
                   0.08 * smoothed({30, 50, 80}));
}

FlickerStatistics::FlickerStatistics(const Setup& setup) : setup_(setup) {}

void FlickerStatistics::add(const abi::FlickerRecord& record) {
  const Utc tick = floor_to(time_of(record.header), kIntervalPeriod);
  if (tick != present_.tick) {
    last_ = std::exchange(present_, {});
    present_.tick = tick;
  }
  if (!is_trusted(record.quality)) {
    return;
  }
  ++present_.records;
  has_highest_ = true;
  for (size_t voltage = 0; voltage < abi::kVoltages; ++voltage) {
    present_.voltages[voltage].add(record.pinst[voltage]);
    highest_[voltage] = std::max(highest_[voltage], record.pinst[voltage]);
  }
}

void FlickerStatistics::take_pinst(Readings& readings) {
  for (size_t voltage = 0; voltage < abi::kVoltages; ++voltage) {
    if (has_highest_ && setup_.measures(kLanes.at(voltage))) {
      readings.lanes.at(kLanes.at(voltage)).pinst =
          std::ldexp(highest_.at(voltage), -abi::kPinstFractionBits);
    }
  }
  highest_ = {};
  has_highest_ = false;
}

Readings FlickerStatistics::pst(Utc tick) const {
  const Histograms& gathered = progress(tick);
  Readings readings;
  if (gathered.tick == tick && gathered.records * kRecordPeriod >= 0.9 * kIntervalPeriod) {
    for (size_t voltage = 0; voltage < abi::kVoltages; ++voltage) {
      if (setup_.measures(kLanes.at(voltage))) {
        readings.lanes.at(kLanes.at(voltage)).pst = gathered.voltages.at(voltage).pst();
      }
    }
  }
  return readings;
}

}  // namespace sagitta
