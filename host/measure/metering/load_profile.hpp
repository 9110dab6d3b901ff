// Power over fixed periods of the clock: the period in progress, and the one before.
#pragma once

#include "host/measure/metering/extremes.hpp"
#include "host/measure/quantities/energy.hpp"

namespace sagitta {

struct LoadPeriod {
  struct Range {
    Extreme minimum;
    Extreme maximum;

    template <typename Archive>
    void serialize(Archive& archive) {
      archive(minimum, maximum);
    }
  };

  Utc start;
  Utc end;
  double seconds = 0;  // How much of the period was measured
  std::array<Flows, kPlaces> sums{};
  std::array<double, abi::kPhases> current_sums{};

  // The ranges of the total powers, with their signs.
  Range active{};
  Range reactive{};
  Range apparent{};

  double average(Flow flow, size_t place = kTotal) const { return sums.at(place)[flow] / seconds; }

  // A whole period lacks at most a second, which allows for a change of the settings.
  bool is_whole() const { return seconds >= to_seconds(end - start) - 1; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(start, end, seconds, sums, current_sums, active, reactive, apparent);
  }
};

struct LoadProfile {
  std::optional<LoadPeriod> current;
  std::optional<LoadPeriod> previous;

  // A whole period is ranked in `extremes` as it ends.
  void add(const Slice& slice, Duration period, Extremes& extremes);

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(current, previous);
  }
};

}  // namespace sagitta
