#include "host/formats/pqdif/import/channel_map.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/formats/pqdif/import/channel_words.hpp"
#include "host/measure/quantities/catalogue.hpp"

namespace sagitta::pqdif_import {
namespace {

using pqdif::Guid;

constexpr const char* kNoSuchQuantity = "Sagitta has no such quantity";

// What is known of a series, in the terms of the catalogue's rows.
struct Identity {
  uint32_t measured;
  uint32_t phase;
  Guid characteristic;
  std::optional<int> order{};
  int demerit = 0;

  auto key() const { return std::tuple(measured, phase, to_string(characteristic), order); }

  bool is(std::initializer_list<Guid> characteristics) const {
    return std::ranges::count(characteristics, characteristic) > 0;
  }

  // Takes the characteristic that Sagitta has for nearly the same thing.
  void count_as(const Guid& own) {
    characteristic = own;
    ++demerit;
  }
};

std::optional<size_t> quantity_with(const Identity& identity) {
  static const auto quantities = [] {
    std::map<decltype(identity.key()), size_t> known;
    for (size_t index = 0; index < catalogue().size(); ++index) {
      const Quantity& row = catalogue()[index];
      const PqdifIds& ids = row.pqdif;
      if (ids.characteristic != id::kQcNone && row.aggregation != Aggregation::kDirection) {
        known.emplace(
            Identity{ids.measured, ids.phase, ids.characteristic, row.meaning.order}.key(), index);
      }
    }
    return known;
  }();
  const auto found = quantities.find(identity.key());
  return found != quantities.end() ? std::optional(found->second) : std::nullopt;
}

uint32_t measured_by(const pqdif::ChannelDefinition& channel,
                     const pqdif::SeriesDefinition& series) {
  switch (series.units) {
    case id::kQuWatthours:
    case id::kQuVarhours:
    case id::kQuVahours:
      return id::kQmEnergy;
    case id::kQuWatts:
    case id::kQuVars:
    case id::kQuVa:
      return id::kQmPower;
    case id::kQuHertz:
      return channel.quantity_measured == id::kQmCurrent ? id::kQmCurrent : id::kQmVoltage;
    default:
      break;
  }
  if (channel.quantity_measured != id::kQmNone) {
    return channel.quantity_measured;
  }
  const Guid& kind = series.characteristic;
  if (kind == id::kQcPf || kind == id::kQcDf) {
    return id::kQmPower;
  }
  const bool is_flicker = kind == id::kQcFlkrPst || kind == id::kQcFlkrPlt;
  if (series.units == id::kQuVolts || is_flicker) {
    return id::kQmVoltage;
  }
  return series.units == id::kQuAmps ? id::kQmCurrent : id::kQmNone;
}

void follow_synonyms(uint32_t units, Identity& identity) {
  static const std::map<uint32_t, Guid> by_units{{id::kQuHertz, id::kQcFrequency},
                                                 {id::kQuWatts, id::kQcP},
                                                 {id::kQuVars, id::kQcQFund},
                                                 {id::kQuVa, id::kQcS}};
  static const std::vector<std::pair<Guid, Guid>> synonyms{
      {id::kQcSpectra, id::kQcSpectraHgroup},
      {id::kQcQ, id::kQcQFund},
      {id::kQcSArith, id::kQcS},
      {id::kQcSVector, id::kQcS},
      {id::kQcPfArith, id::kQcPf},
      {id::kQcPfVector, id::kQcPf},
      {id::kQcDfArith, id::kQcDf},
      {id::kQcDfVector, id::kQcDf},
      {id::kQcFlkrPltslide, id::kQcFlkrPlt},
      {id::kQcQIvlIntgPos, id::kQcQIvlIntgPosFund},
      {id::kQcQIvlIntgNeg, id::kQcQIvlIntgNegFund}};
  if (identity.is({id::kQcNone, id::kQcInstantaneous}) && by_units.contains(units)) {
    identity.count_as(by_units.at(units));
  }
  for (const auto& [other, own] : synonyms) {
    if (identity.characteristic == other) {
      identity.count_as(own);
    }
  }
}

// Returns false if the name says that the series is something that Sagitta does not have.
bool follow_name(const ChannelWords& words, Identity& identity) {
  const std::optional<int> order = words.order();
  if (identity.is({id::kQcSpectraHgroup})) {
    return !words.has({"ih", "inter", "interharm", "interharmonic", "interharmonics"});
  }
  if (identity.is({id::kQcTotalThd})) {
    identity.characteristic = words.has({"tdd"}) ? id::kQcTdd : id::kQcTotalThd;
    return !words.has({"odd", "even", "triplen", "tohd", "tehd", "tid", "tihd"});
  }
  if (identity.is({id::kQcRms, id::kQcHrms}) && order) {
    identity.count_as(id::kQcSpectraHgroup);
    identity.order = order;
    return true;
  }
  if (identity.is({id::kQcP, id::kQcQFund}) && order == 1) {
    identity.count_as(identity.is({id::kQcP}) ? id::kQcPFund : id::kQcQFund);
    return true;
  }
  const bool is_a_part = order || words.has({"th", "harm", "harmonic", "harmonics", "dc"});
  const bool is_derived = words.has({"dev", "deviation", "demand", "dmd"});
  return !identity.is({id::kQcRms, id::kQcP, id::kQcQFund, id::kQcS}) || !(is_a_part || is_derived);
}

// Writers mark a quantity of the whole system by no phase, by the total, or by the one on which it
// was measured.
void settle_phase(Identity& identity) {
  const bool is_of_no_phase = identity.phase == id::kPhaseNone || identity.phase == id::kPhaseTotal;
  const bool is_on_reference = identity.phase == id::kPhaseAn || identity.phase == id::kPhaseAb;
  if (identity.is({id::kQcS2s1, id::kQcS0s1, id::kQcSpos, id::kQcSneg, id::kQcSzero}) ||
      (identity.is({id::kQcFrequency}) && (is_of_no_phase || is_on_reference))) {
    identity.demerit += is_of_no_phase ? 0 : 1;
    identity.phase = id::kPhaseNone;
  } else if (is_of_no_phase) {
    identity.phase = id::kPhaseTotal;
  }
}

// An interharmonic group lies above the harmonic of its order.
std::optional<int> order_of(const pqdif::Channel& channel, bool is_interharmonic,
                            int nominal_frequency) {
  constexpr double kHighestOrder = 1e4;
  constexpr double kTolerance = 0.05;
  if (channel.instance->group) {
    return *channel.instance->group;
  }
  const double order = channel.instance->frequency.value_or(NAN) / nominal_frequency;
  if (std::isnan(order) || order < 0 || order >= kHighestOrder) {
    return ChannelWords(channel.definition->name).order();
  }
  if (is_interharmonic) {
    return static_cast<int>(order);
  }
  const auto nearest = static_cast<int>(std::lround(order));
  return std::abs(order - nearest) < kTolerance ? std::optional(nearest) : std::nullopt;
}

std::optional<size_t> variable_of(const std::string& quantity, const Guid& value_type) {
  if (value_type == id::kSeriesValueTypeMin || value_type == id::kSeriesValueTypeMax) {
    return find_variable(quantity + (value_type == id::kSeriesValueTypeMin ? "_min" : "_max"));
  }
  const std::optional<size_t> average = find_variable(quantity + "_avg");
  return average ? average : find_variable(quantity + "_sum");
}

// Returns false if the series' units do not suit the quantity.
bool convert_units(const pqdif::Channel& channel, const pqdif::Series& series,
                   const Quantity& quantity, Mapping& mapping) {
  const uint32_t given = series.definition().units;
  const uint32_t wanted = quantity.pqdif.units;
  if (given == wanted || (given == id::kQuNone && wanted == id::kQuPerunit)) {
    return true;
  }
  if (given != id::kQuPercent && given != id::kQuPerunit) {
    return false;
  }
  const double to_ratio = given == id::kQuPercent ? 0.01 : 1;
  const std::optional<double> base = base_of(channel, series);
  ++mapping.demerit;
  mapping.is_percent = quantity.meaning.order.has_value();
  if (wanted == id::kQuPercent || mapping.is_percent) {
    mapping.factor = 100 * to_ratio;
  } else if (wanted == id::kQuPerunit) {
    mapping.factor = to_ratio;
  } else if (quantity.pqdif.characteristic == id::kQcRms && base) {
    mapping.factor = *base * to_ratio;
  } else {
    return false;
  }
  return true;
}

std::variant<Mapping, std::string> map_by_name(const pqdif::Channel& channel,
                                               const Guid& value_type) {
  const std::string& name = channel.definition->name;
  std::string code = name.substr(0, name.find(' '));
  if (channel.instance->group) {
    code += fmt::format("_{}", *channel.instance->group);
  }
  const bool is_flag = code == kFlaggedCode || code == kPltFlaggedCode;
  if (const auto variable = is_flag ? find_variable(code) : variable_of(code, value_type)) {
    return Mapping{*variable};
  }
  return kNoSuchQuantity;
}

}  // namespace

std::variant<Mapping, std::string> map_series(const Found& found, const pqdif::Channel& channel,
                                              const pqdif::Series& series, int nominal_frequency) {
  const pqdif::SeriesDefinition& definition = series.definition();
  const Guid& type = definition.value_type;
  if (is_own(found)) {
    return map_by_name(channel, type);
  }
  Identity identity{measured_by(*channel.definition, definition), channel.definition->phase,
                    definition.characteristic};
  if (identity.is({id::kQcFlagging, id::kQcFlaggingIec61000430})) {
    return Mapping{variable_index(kFlaggedCode)};
  }
  const bool is_plain = type == id::kSeriesValueTypeVal || type == id::kSeriesValueTypeRms;
  const bool is_extreme = type == id::kSeriesValueTypeMin || type == id::kSeriesValueTypeMax;
  if (!is_plain && !is_extreme && type != id::kSeriesValueTypeAvg) {
    return "series that are no minimum, average or maximum, such as angles and percentiles";
  }
  follow_synonyms(definition.units, identity);
  if (!follow_name(ChannelWords(channel.definition->name), identity)) {
    return "the name says that it is not what its identifiers say";
  }
  if (identity.is({id::kQcSpectraHgroup, id::kQcSpectraIgroup}) && !identity.order) {
    identity.order = order_of(channel, identity.is({id::kQcSpectraIgroup}), nominal_frequency);
    if (!identity.order || *identity.order >= kHarmonicOrders) {
      return fmt::format("orders above {}, or that are not given", kHarmonicOrders - 1);
    }
  }
  settle_phase(identity);
  const std::optional<size_t> quantity = quantity_with(identity);
  const auto variable = quantity ? variable_of(catalogue()[*quantity].code, type) : std::nullopt;
  if (!quantity || !variable) {
    return kNoSuchQuantity;
  }
  Mapping mapping{.variable = *variable, .demerit = identity.demerit + (is_plain ? 1 : 0)};
  if (!convert_units(channel, series, catalogue()[*quantity], mapping)) {
    return "the unit does not suit the quantity";
  }
  if (mapping.is_percent && is_extreme) {
    return "the minima and maxima of harmonics in percent, whose fundamentals are not known";
  }
  return mapping;
}

}  // namespace sagitta::pqdif_import
