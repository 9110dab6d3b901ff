#include "host/formats/pqdif/export/highest_values.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "host/base/text.hpp"
#include "host/measure/quantities/catalogue.hpp"

namespace sagitta::pqdif_export {
namespace {

constexpr const char* kHighestValuesName = "150-cycle highest values";
constexpr double kMostCounted = 1e6;

std::vector<double> percentages_of(const HighestValues& values) {
  std::vector<double> percentages(values.kept().size());
  const auto count = static_cast<double>(values.count());
  for (size_t above = 0; above < percentages.size(); ++above) {
    percentages[above] = 100 * (count - static_cast<double>(above)) / count;
  }
  return percentages;
}

// The percentages fall by 100 / count from one value to the next.
int64_t count_from(const pqdif::Series& percentages) {
  const double count = percentages.size() > 1 ? 100 / (100 - percentages.number(1)) : 1;
  return count >= 1 && count <= kMostCounted ? std::llround(count) : 0;
}

}  // namespace

HighestValueChannels::HighestValueChannels(const Setup& setup, Definitions& definitions) {
  for (const Index& index : short_time_indices(setup)) {
    const Quantity& input = quantity_of(index.variables.front());
    const bool is_share = input.meaning.order && input.meaning.subject == Subject::kVoltage;
    const uint32_t units = is_share ? id::kQuPercent : input.pqdif.units;
    definitions_[index.code] = define({index.code,
                                       input.pqdif.phase,
                                       id::kQtCpf,
                                       input.pqdif.measured,
                                       {{id::kSeriesValueTypeProb, id::kQuPercent, id::kQcNone},
                                        {id::kSeriesValueTypeVal, units, id::kQcNone}}},
                                      definitions);
  }
}

pqdif::Observation HighestValueChannels::observe(const ShortTimeBlock& block) const {
  const std::string comment = fmt::format("duration_ns={}; flagged={}",
                                          Duration(block.end - block.start).count(), block.flagged);
  pqdif::Observation observation{.name = kHighestValuesName,
                                 .start = block.start,
                                 .trigger_method = id::kTriggerMethPeriodic,
                                 .other = {pqdif::text(tag::kComments, comment)}};
  std::map<int64_t, uint32_t> first_with_count;
  for (const auto& [code, values] : block.highest) {
    if (!definitions_.contains(code) || values.count() == 0) {
      continue;
    }
    std::vector<float> falling(values.kept().begin(), values.kept().end());
    std::ranges::sort(falling, std::greater());
    const auto [first, is_first] = first_with_count.try_emplace(
        values.count(), static_cast<uint32_t>(observation.channels.size()));
    observation.channels.push_back(
        {.definition = definitions_.at(code),
         .series = {is_first ? values_of(percentages_of(values)) : first_series_of(first->second),
                    values_of(falling)}});
  }
  return observation;
}

std::optional<ShortTimeBlock> read_highest_values(const pqdif::ResolvedObservation& found) {
  const pqdif::Observation& observation = *found.observation;
  const std::optional<int64_t> length = parse_integer(commented(observation, "duration_ns"));
  if (observation.name != kHighestValuesName || !observation.start || !length || *length < 0 ||
      Duration(*length) > ShortTimeBlock::kLength) {
    return std::nullopt;
  }
  ShortTimeBlock block{*observation.start, *observation.start + Duration(*length),
                       parse_integer(commented(observation, "flagged")).value_or(0)};
  for (const pqdif::Channel& channel : found.channels) {
    const pqdif::Series* percentages = channel.find(id::kSeriesValueTypeProb);
    const pqdif::Series* values = channel.find(id::kSeriesValueTypeVal);
    if (percentages == nullptr || values == nullptr) {
      continue;
    }
    std::vector<float> highest(std::min<uint64_t>(values->size(), ShortTimeBlock::kMostKept));
    for (size_t place = 0; place < highest.size(); ++place) {
      highest[place] = static_cast<float>(values->number(place));
    }
    block.highest.try_emplace(channel.definition->name, ShortTimeBlock::kMostKept)
        .first->second.merge(highest,
                             std::max<int64_t>(count_from(*percentages), std::ssize(highest)));
  }
  return block;
}

}  // namespace sagitta::pqdif_export
