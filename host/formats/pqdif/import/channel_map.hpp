// Which variable of the catalogue a series of a trend is: by its identifiers, units and phase, and
// in Sagitta's own files by its name.
#pragma once

#include <variant>

#include "host/formats/pqdif/import/observation.hpp"

namespace sagitta::pqdif_import {

struct Mapping {
  size_t variable;
  double factor = 1;
  bool is_percent = false;  // A harmonic whose volts or amperes need the fundamental
  int demerit = 0;          // Of two series for one variable, the one with less is taken
};

// Returns the mapping, or why there is none.
std::variant<Mapping, std::string> map_series(const Found& found, const pqdif::Channel& channel,
                                              const pqdif::Series& series, int nominal_frequency);

}  // namespace sagitta::pqdif_import
