#pragma once

#include <span>
#include <vector>

#include "host/measure/quantities/catalogue.hpp"

namespace sagitta {

// The minimum, average and maximum, or the sum, of every quantity over some readings.
class Statistics {
 public:
  Statistics() : tallies_(catalogue().size()) {}

  // A variable's value for an interval, from its values for that interval's equal parts.
  static float combine(size_t variable, std::span<const float> parts);

  // `values` come from evaluate(). A quantity that is not measured is left out.
  void add(std::span<const double> values);

  // Takes in all the readings of `part`.
  void merge(const Statistics& part);

  // Takes in the extremes of `part`, and its average as one reading.
  void add_aggregate(const Statistics& part);

  // Forgets all but the sums, which are the energies.
  void keep_only_sums();

  // For statistics that were saved with a catalogue whose quantities had these codes.
  void adopt_catalogue(const std::vector<std::string>& saved_codes);

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(tallies_);
  }

  // In the order of variable_codes(); NaN where nothing was measured.
  std::vector<float> variables(bool flagged, std::optional<bool> plt_flagged = std::nullopt) const;

 private:
  struct Tally {
    float minimum = std::numeric_limits<float>::infinity();
    float maximum = -std::numeric_limits<float>::infinity();
    double sum = 0;
    double cross_sum = 0;  // For an angle: of the sines, where `sum` has the cosines
    double count = 0;

    void add(Aggregation rule, double value);
    void take_in(const Tally& other, double weight);
    double average(Aggregation rule) const;

    template <typename Archive>
    void serialize(Archive& archive) {
      archive(minimum, maximum, sum, cross_sum, count);
    }
  };

  std::vector<Tally> tallies_;
};

}  // namespace sagitta
