// The meter's registers of energy and time.
#pragma once

#include <cmath>

#include "host/measure/metering/comparators.hpp"
#include "host/measure/quantities/energy.hpp"

namespace sagitta {

// A counter keeps whole units apart from the fraction, so that the smallest step counts in full
// however large the count has grown.
struct Counter {
  int64_t whole = 0;
  double fraction = 0;

  bool operator==(const Counter&) const = default;

  // An unmeasured amount, which is NaN, adds nothing.
  void add(double amount) {
    if (amount > 0) {
      fraction += amount;
      const double carry = std::floor(fraction);
      whole += static_cast<int64_t>(carry);
      fraction -= carry;
    }
  }

  double value() const { return static_cast<double>(whole) + fraction; }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(whole, fraction);
  }
};

// The counters are saved as they lie in memory, so a change of this layout needs a new version of
// the counter file.
struct Counters {
  using ByTariff = std::array<Counter, kTariffs>;

  std::array<std::array<ByTariff, kFlows.size()>, kPlaces> energies{};  // In Wh, varh or VAh
  Counter operating_s;
  std::array<Counter, kComparators> comparator_s{};
  Utc since{};  // When the energies were last 0; the epoch while nothing has been counted
  Utc until{};

  bool operator==(const Counters&) const = default;

  double energy(Flow flow, size_t place, size_t tariff) const {
    return energies.at(place).at(flow).at(tariff).value();
  }

  double energy(Flow flow, size_t place) const {
    double sum = 0;
    for (size_t tariff = 0; tariff < kTariffs; ++tariff) {
      sum += energy(flow, place, tariff);
    }
    return sum;
  }

  void add(const Slice& slice) {
    for (size_t place = 0; place < kPlaces; ++place) {
      for (const Flow flow : kFlows) {
        energies.at(place).at(flow).at(slice.tariffs.of(flow)).add(slice.energy(place, flow));
      }
    }
    operating_s.add(slice.seconds());
    since = since == Utc() ? slice.from : since;
    until = slice.to;
  }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(energies, operating_s, comparator_s, since, until);
  }
};

}  // namespace sagitta
