#include "host/formats/csv/named_levels.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/base/text.hpp"
#include "host/formats/csv/first_rows.hpp"
#include "host/formats/recording/units.hpp"

namespace sagitta::recording::csv {
namespace {

// The crest is sqrt(2/3) = 0.82 of the level against the neutral, and sqrt(2) = 1.41 between lines.
bool is_crest_of(double crest, double level) {
  return crest > 0.6 * level && crest < 1.7 * level;
}

double crest_in_first_rows(const Table& table, const std::vector<ChannelColumn*>& circuit) {
  double crest = 0;
  for (const ChannelColumn* channel : circuit) {
    for (const double number : numbers_in(table, channel->column)) {
      crest = std::isnan(number) ? crest : std::max(crest, std::abs(number));
    }
  }
  return crest;
}

void check_circuit(const Table& table, const Level& level,
                   const std::vector<ChannelColumn*>& circuit, std::vector<std::string>& warnings) {
  const Unit unit = unit_named(level.unit);
  const double crest = crest_in_first_rows(table, circuit);
  if (is_crest_of(crest, level.number * unit.factor) ||
      (!level.may_be_unit && !is_crest_of(crest, level.number))) {
    return;
  }
  const std::string base_unit = unit.kind == ChannelKind::kVoltage ? "V" : "A";
  for (ChannelColumn* column : circuit) {
    column->channel.unit = level.may_be_unit ? level.unit : "";
  }
  warnings.push_back(fmt::format(
      "the {0} in {1} may be the unit or only the circuit's level, and the numbers are read as "
      "{2}; end such headings with [{3}] or [{0}] to settle it",
      level.unit, quote(circuit.front()->channel.name), level.may_be_unit ? level.unit : base_unit,
      base_unit));
}

}  // namespace

void check_named_levels(const Table& table, const std::vector<Heading>& headings,
                        const std::vector<ChannelColumn*>& channels,
                        std::vector<std::string>& warnings) {
  std::map<Level, std::vector<ChannelColumn*>> circuits;
  for (ChannelColumn* column : channels) {
    const std::optional<Level>& level = headings[column->column].level;
    if (level && column->channel.unit.empty()) {
      circuits[*level].push_back(column);
    }
  }
  for (const auto& [level, circuit] : circuits) {
    check_circuit(table, level, circuit, warnings);
  }
}

}  // namespace sagitta::recording::csv
