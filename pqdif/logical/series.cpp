#include "pqdif/logical/series.hpp"

#include <algorithm>
#include <cmath>
#include <unordered_map>

#include "pqdif/ids/ids.hpp"
#include "pqdif/physical/error.hpp"

namespace pqdif {
namespace {

constexpr uint32_t kTransformedUnits[]{id::kQuVolts,   id::kQuAmps,      id::kQuVa,
                                       id::kQuWatts,   id::kQuVars,      id::kQuJoules,
                                       id::kQuVahours, id::kQuWatthours, id::kQuVarhours};

const Element& no_values() {
  static const Element empty = vector(tag::kSeriesValues, std::vector<double>());
  return empty;
}

// Some writers leave an empty vector in a series that is shared.
bool is_shared(const SeriesInstance& series) {
  return series.shared_channel && (!series.values || series.values->bytes.empty());
}

const SeriesInstance& master_of(const SeriesInstance& series, const Observation& observation) {
  const uint32_t channel = series.shared_channel.value_or(UINT32_MAX);
  const uint32_t index = series.shared_series.value_or(UINT32_MAX);
  if (channel >= observation.channels.size() ||
      index >= observation.channels[channel].series.size()) {
    throw Error("a series shares one in channel " + std::to_string(channel) +
                " that does not exist");
  }
  return observation.channels[channel].series[index];
}

[[noreturn]] void refuse_values(const Limits& limits) {
  throw Error("its series expand to more than the limit of " + std::to_string(limits.values) +
              " values");
}

// By channel definition.
std::unordered_map<uint32_t, double> transducer_ratios(const MonitorSettings* settings) {
  std::unordered_map<uint32_t, double> ratios;
  if (settings != nullptr && settings->use_transducer) {
    for (const ChannelSetting& channel : settings->channels) {
      const double ratio = channel.system_side.value_or(0) / channel.monitor_side.value_or(1);
      if (std::isnormal(ratio)) {
        ratios.emplace(channel.definition, ratio);
      }
    }
  }
  return ratios;
}

}  // namespace

Series::Series(const SeriesDefinition& definition, const SeriesInstance& instance,
               const Observation& observation, double transducer_ratio, const Limits& limits)
    : definition_(&definition), stored_(&no_values()) {
  // A shared series has its master's scale and offset, unless it has its own.
  const SeriesInstance* owner = &instance;
  std::optional<double> scale = instance.scale;
  std::optional<double> offset = instance.offset;
  for (size_t hops = 0; is_shared(*owner); ++hops) {
    if (hops == limits.depth) {
      throw Error("its series share one another in a loop");
    }
    owner = &master_of(*owner, observation);
    scale = scale ? scale : owner->scale;
    offset = offset ? offset : owner->offset;
  }
  if (owner->values) {
    stored_ = &*owner->values;
  }
  size_ = stored_->is_text() ? stored_->text().value_or("").size() : stored_->count();

  const bool is_scaled = (definition.storage_method & id::kSeriesMethodScaled) != 0;
  const bool has_increments =
      (definition.storage_method & id::kSeriesMethodIncrement) != 0 && stored_->number();
  const double ratio =
      std::ranges::count(kTransformedUnits, definition.units) > 0 ? transducer_ratio : 1;
  scale_ = ratio * (is_scaled ? scale.value_or(1) : 1);
  offset_ = ratio * (is_scaled || has_increments ? offset.value_or(0) : 0);
  if (has_increments) {
    read_runs(limits);
  }
}

// The number of rates, then a count and a step for each.
void Series::read_runs(const Limits& limits) {
  const auto stored = [this](size_t index) {
    return stored_->number(index).value_or(NAN);
  };
  const double rates = stored(0);
  const bool is_complete = rates >= 0 && 2 * rates < static_cast<double>(stored_->count());
  if (!is_complete || rates != std::floor(rates)) {
    throw Error("an increment series does not hold the rates that it announces");
  }
  size_ = 0;
  double first = 0;
  for (size_t rate = 0; rate < static_cast<size_t>(rates); ++rate) {
    const double count = std::floor(stored(2 * rate + 1));
    if (std::isnan(count) || count < 0) {
      throw Error("an increment series has a count that is negative, or no number");
    }
    if (count > static_cast<double>(limits.values - size_)) {
      refuse_values(limits);
    }
    if (count > 0) {
      runs_.push_back({size_, first, stored(2 * rate + 2)});
      size_ += static_cast<uint64_t>(count);
      first += count * runs_.back().step;
    }
  }
}

double Series::number(uint64_t index) const {
  if (index >= size_) {
    return NAN;
  }
  if (runs_.empty()) {
    return stored_->number(index).value_or(NAN) * scale_ + offset_;
  }
  const Run& run = *std::prev(std::ranges::upper_bound(runs_, index, {}, &Run::first_index));
  return (run.first + static_cast<double>(index - run.first_index) * run.step) * scale_ + offset_;
}

std::optional<std::complex<double>> Series::complex(uint64_t index) const {
  const std::optional<std::complex<double>> value = stored_->complex(index);
  return value ? std::optional(*value * scale_ + offset_) : std::nullopt;
}

double Series::seconds(uint64_t index, Time start, std::optional<double> nominal_frequency) const {
  if (const std::optional<Time> time = stored_->time(index)) {
    // In two parts, since centuries of nanoseconds overflow.
    using Seconds = std::chrono::duration<double>;
    const auto whole = [](Time instant) {
      return std::chrono::floor<std::chrono::seconds>(instant);
    };
    return Seconds(whole(*time) - whole(start)).count() +
           Seconds((*time - whole(*time)) - (start - whole(start))).count();
  }
  return number(index) /
         (definition_->units == id::kQuCycles ? nominal_frequency.value_or(NAN) : 1);
}

const Series* Channel::find(const Guid& value_type) const {
  const auto found = std::ranges::find_if(
      series, [&](const Series& one) { return one.definition().value_type == value_type; });
  return found != series.end() ? &*found : nullptr;
}

std::vector<Channel> resolve(const Observation& observation, const DataSource& source,
                             const MonitorSettings* settings, const Limits& limits) {
  const std::unordered_map<uint32_t, double> ratios = transducer_ratios(settings);
  std::vector<Channel> channels;
  uint64_t values = 0;
  size_t rates = 0;
  for (const ChannelInstance& instance : observation.channels) {
    if (!instance.definition) {
      throw Error("a channel does not say which definition it has");
    }
    const uint32_t index = *instance.definition;
    if (index >= source.channels.size()) {
      throw Error("channel definition " + std::to_string(index) +
                  " does not exist; the data source has " + std::to_string(source.channels.size()));
    }
    const ChannelDefinition& definition = source.channels[index];
    const double ratio = ratios.contains(index) ? ratios.at(index) : 1;
    Channel& channel = channels.emplace_back(Channel{&definition, &instance, {}});
    for (size_t place = 0; place < std::min(definition.series.size(), instance.series.size());
         ++place) {
      const Series& series = channel.series.emplace_back(
          definition.series[place], instance.series[place], observation, ratio, limits);
      values += series.size();
      if (values > limits.values) {
        refuse_values(limits);
      }
      const bool has_increments =
          (series.definition().storage_method & id::kSeriesMethodIncrement) != 0;
      rates += has_increments ? series.stored().count() / 2 : 0;
      if (rates > limits.elements) {
        throw Error("its increment series have more than the limit of " +
                    std::to_string(limits.elements) + " rates");
      }
    }
  }
  return channels;
}

Element increments(uint32_t count, double step) {
  return vector(tag::kSeriesValues, std::vector<double>{1, static_cast<double>(count), step});
}

}  // namespace pqdif
