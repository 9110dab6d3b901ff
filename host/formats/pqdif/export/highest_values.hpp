// The highest 150/180-cycle values of two hours, as an ID_QT_CPF observation: each value with the
// percentage of values that do not exceed it. Daily percentiles can be computed from these.
#pragma once

#include "host/formats/pqdif/export/parts.hpp"
#include "host/measure/aggregation/short_time.hpp"
#include "pqdif/logical/reader.hpp"

namespace sagitta::pqdif_export {

class HighestValueChannels {
 public:
  HighestValueChannels(const Setup& setup, Definitions& definitions);

  pqdif::Observation observe(const ShortTimeBlock& block) const;

 private:
  std::map<std::string, uint32_t> definitions_;  // By index code
};

// Returns nothing for an observation of another kind.
std::optional<ShortTimeBlock> read_highest_values(const pqdif::ResolvedObservation& found);

}  // namespace sagitta::pqdif_export
