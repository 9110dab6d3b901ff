// The highest and lowest values since the last reset, with their times.
#pragma once

#include <cmath>

#include "host/base/json_value.hpp"
#include "host/measure/quantities/catalogue.hpp"

namespace sagitta {

struct Extreme {
  double value = kUnmeasured;
  Utc time{};  // The end of the window or period that had the value

  bool is_known() const { return !std::isnan(value); }

  void raise(const Extreme& other) {
    if (other.is_known() && (!is_known() || other.value > value)) {
      *this = other;
    }
  }

  void lower(const Extreme& other) {
    if (other.is_known() && (!is_known() || other.value < value)) {
      *this = other;
    }
  }

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(value, time);
  }
};

// The quantities by which the load profile's periods are ranked. The total has no current.
enum class Demand : uint8_t { kCurrent, kApparent, kConsumed, kDelivered };
constexpr std::array<std::string_view, 4> kDemandNames{"a", "s", "p_consumed", "p_delivered"};

struct Extremes {
  struct OfQuantity {
    Extreme minimum;
    Extreme maximum;
    Extreme highest_mean;
  };

  using Ranking = std::array<Extreme, 3>;  // The three highest demands, the highest first

  std::optional<Utc> since;
  std::vector<OfQuantity> quantities = std::vector<OfQuantity>(catalogue().size());
  std::array<std::array<Ranking, kPlaces>, kDemandNames.size()> demands;

  const Ranking& ranking(Demand demand, size_t place) const {
    return demands.at(static_cast<size_t>(demand)).at(place);
  }

  void rank(Demand demand, size_t place, Extreme candidate);

  // Leaves out the chosen quantities that have no extremes yet. The store holds this form too.
  Json to_json(const std::vector<size_t>& chosen) const;

  // Skips quantities that the catalogue does not have. Throws an InputError if the text is damaged.
  static Extremes parse(std::string_view json);
};

}  // namespace sagitta
