#include "host/formats/pqdif/open.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "host/base/encoding.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/recording/rate_finder.hpp"
#include "pqdif/ids/ids.hpp"
#include "pqdif/logical/reader.hpp"

namespace sagitta::recording {
namespace {

namespace id = pqdif::id;
using Shared = std::shared_ptr<const pqdif::ResolvedObservation>;

constexpr double kLongestSeconds = 1e9;

// One channel's samples. A Wave points into an observation, which must outlive it.
struct Wave {
  const pqdif::Channel* channel;
  const pqdif::Series* times;
  const pqdif::Series* values;
  Utc start;
  std::optional<double> nominal_frequency;

  uint64_t size() const { return std::min(times->size(), values->size()); }
  double time(uint64_t index) const { return times->seconds(index, start, nominal_frequency); }
  double rate() const { return static_cast<double>(size() - 1) / (time(size() - 1) - time(0)); }
  bool is_voltage() const { return values->definition().units == id::kQuVolts; }
};

std::optional<double> nominal_frequency_of(const pqdif::ResolvedObservation& found) {
  return found.settings != nullptr ? found.settings->nominal_frequency : std::nullopt;
}

std::vector<Wave> waves_of(const pqdif::ResolvedObservation& found) {
  std::vector<Wave> waves;
  for (const pqdif::Channel& channel : found.channels) {
    const pqdif::Series* times = channel.find(id::kSeriesValueTypeTime);
    const auto values = std::ranges::find_if(channel.series, [](const pqdif::Series& series) {
      return series.definition().units == id::kQuVolts || series.definition().units == id::kQuAmps;
    });
    if (channel.definition->quantity_type == id::kQtWaveform && times != nullptr &&
        values != channel.series.end() && std::min(times->size(), values->size()) > 1) {
      waves.push_back({&channel, times, &*values, found.observation->start.value_or(Utc()),
                       nominal_frequency_of(found)});
    }
  }
  return waves;
}

// Through the six nearest samples. `cursor` is the first of those, and only moves on.
double interpolate(const Wave& wave, double time, uint64_t& cursor) {
  constexpr uint64_t kPoints = 6;
  while (cursor + kPoints < wave.size() && wave.time(cursor + kPoints / 2) <= time) {
    ++cursor;
  }
  const uint64_t end = std::min(cursor + kPoints, wave.size());
  double sum = 0;
  for (uint64_t own = cursor; own < end; ++own) {
    double weight = 1;
    for (uint64_t other = cursor; other < end; ++other) {
      weight *= other == own ? 1 : (time - wave.time(other)) / (wave.time(own) - wave.time(other));
    }
    sum += weight * wave.values->number(own);
  }
  return sum;
}

// A step of a quarter of a cycle or more is a gap.
std::vector<double> at_even_steps(const Wave& wave, double first, double step, size_t count) {
  constexpr double kLongestStep = 0.0051;
  std::vector<double> samples(count);
  uint64_t cursor = 0;
  uint64_t next = 1;
  for (size_t index = 0; index < count; ++index) {
    const double time = first + static_cast<double>(index) * step;
    while (next + 1 < wave.size() && wave.time(next) <= time) {
      ++next;
    }
    const bool is_in_gap =
        time > wave.time(next - 1) && wave.time(next) - wave.time(next - 1) > kLongestStep;
    const double value = is_in_gap ? NAN : interpolate(wave, time, cursor);
    samples[index] = std::isfinite(value) ? value : NAN;
  }
  return samples;
}

// Channels with other times than the rows' are interpolated.
class WaveRows final : public RowReader {
 public:
  WaveRows(Shared owner, std::string name, const Wave& base, std::vector<Wave> waves)
      : owner_(std::move(owner)),
        name_(std::move(name)),
        base_(base),
        waves_(std::move(waves)),
        cursors_(waves_.size()) {}

  bool next(Row& row) override {
    if (rows_ == base_.size()) {
      return false;
    }
    const double time = base_.time(rows_++);
    row.number = static_cast<int64_t>(rows_);
    row.stamp = from_seconds(time).count();
    row.samples.resize(waves_.size());
    for (size_t index = 0; index < waves_.size(); ++index) {
      const double value = value_at(waves_[index], time, cursors_[index]);
      row.samples[index] = std::isfinite(value) ? value : NAN;
    }
    return true;
  }

  std::string place() const override { return fmt::format("{}: sample {}", name_, rows_); }

 private:
  double value_at(const Wave& wave, double time, uint64_t& cursor) const {
    const bool is_on_row = rows_ <= wave.size() && wave.time(rows_ - 1) == time;
    return is_on_row ? wave.values->number(rows_ - 1) : interpolate(wave, time, cursor);
  }

  Shared owner_;
  std::string name_;
  Wave base_;
  std::vector<Wave> waves_;
  std::vector<uint64_t> cursors_;
  uint64_t rows_ = 0;
};

AnalogChannel describe(const Wave& wave, const Wave& base) {
  static const std::map<uint32_t, std::string> phases{{id::kPhaseAn, "AN"}, {id::kPhaseBn, "BN"},
                                                      {id::kPhaseCn, "CN"}, {id::kPhaseAb, "AB"},
                                                      {id::kPhaseBc, "BC"}, {id::kPhaseCa, "CA"}};
  AnalogChannel channel;
  channel.name = to_utf8(wave.channel->definition->name);
  channel.phase = phases.contains(wave.channel->definition->phase)
                      ? phases.at(wave.channel->definition->phase)
                      : "";
  channel.unit = wave.is_voltage() ? "V" : "A";
  channel.stated_nominal = wave.values->definition().nominal;
  if (wave.rate() < 0.99 * base.rate()) {
    channel.own_rate = wave.rate();
  }
  return channel;
}

void find_rates(const Wave& base, const std::string& name, Header& header) {
  const bool is_single = base.times->stored().type == pqdif::PhysicalType::kReal4;
  const double precision = is_single ? std::numeric_limits<float>::epsilon() : 0;
  RateFinder finder;
  for (uint64_t index = 0; index < base.size(); ++index) {
    const double time = base.time(index);
    if (std::isnan(time) || std::abs(time) > kLongestSeconds) {
      throw InputError("{}: sample {} has no usable time", name, index + 1);
    }
    finder.add(time - base.time(0), std::max(header.stamp_seconds, precision * std::abs(time)));
  }
  header.rates = finder.rates();
  header.samples = finder.count();
  header.stamp_resolution = finder.resolution();
}

ObservedWaves observed_in(const Shared& found, const std::string& name) {
  std::vector<Wave> waves = waves_of(*found);
  const auto rank = [](const Wave& wave) {
    return std::pair(wave.is_voltage(), wave.size());
  };
  const Wave base = std::ranges::max(waves, {}, rank);

  Recording recording{.header = {}, .data_name = name, .open_rows = {}};
  Header& header = recording.header;
  find_rates(base, name, header);
  header.format = "pqdif";
  header.station = to_utf8(found->source->name);
  // The seconds of a time stamp are in floating point, and often a hair short.
  header.start = std::chrono::round<std::chrono::microseconds>(
      base.start + from_seconds(std::clamp(base.time(0), -1e8, 1e8)));
  header.line_frequency = base.nominal_frequency;

  const auto lies_elsewhere = [&](const Wave& wave) {
    const double slack = 1.5 / wave.rate();
    const bool covers = wave.time(0) <= base.time(0) + slack &&
                        wave.time(wave.size() - 1) >= base.time(base.size() - 1) - slack;
    return !covers;
  };
  if (const auto first = std::ranges::find_if(waves, lies_elsewhere); first != waves.end()) {
    const std::string first_name = to_utf8(first->channel->definition->name);
    recording.warnings.push_back(
        fmt::format("{} channels, from {} on, cover another stretch of time and are left out",
                    std::erase_if(waves, lies_elsewhere), quote(first_name)));
  }
  std::vector<const pqdif::Channel*> origins;
  for (const Wave& wave : waves) {
    header.analog.push_back(describe(wave, base));
    origins.push_back(wave.channel);
  }
  recording.open_rows = [found, name, base, waves](const std::vector<size_t>& channels) {
    std::vector<Wave> chosen(channels.size());
    std::ranges::transform(channels, chosen.begin(), [&](size_t index) { return waves.at(index); });
    return std::make_unique<WaveRows>(found, name, base, std::move(chosen));
  };
  const auto resample = [found, base, waves](size_t channel, double step, size_t count) {
    return at_even_steps(waves.at(channel), base.time(0), step, count);
  };
  const double seconds = base.time(base.size() - 1) - base.time(0);
  return {std::move(recording), std::move(origins), seconds, resample};
}

// What one pass over a file finds.
struct Search {
  Shared chosen;
  size_t chosen_number = 0;
  size_t observations = 0;
  std::vector<size_t> with_waveforms;
  std::string damage;

  // The numbers of the observations that have a voltage waveform.
  std::string listed() const {
    constexpr size_t kMostListed = 24;
    const auto end = with_waveforms.begin() + std::min(with_waveforms.size(), kMostListed);
    return fmt::format("{}{}", fmt::join(with_waveforms.begin(), end, ", "),
                       end != with_waveforms.end() ? ", ..." : "");
  }

  std::string choices() const {
    if (with_waveforms.empty()) {
      return fmt::format("none of its {} observations has a voltage waveform", observations);
    }
    return "voltage waveforms are in observations " + listed();
  }
};

Search search(std::istream& stream, std::optional<size_t> number) {
  Search result;
  try {
    pqdif::Reader reader(stream);
    while (std::optional<pqdif::ResolvedObservation> found = reader.next()) {
      ++result.observations;
      if (std::ranges::none_of(waves_of(*found), &Wave::is_voltage)) {
        continue;
      }
      result.with_waveforms.push_back(result.observations);
      if (result.chosen == nullptr && number.value_or(result.observations) == result.observations) {
        result.chosen = std::make_shared<const pqdif::ResolvedObservation>(std::move(*found));
        result.chosen_number = result.observations;
      }
    }
  } catch (const pqdif::Error& error) {
    result.damage = error.what();
  }
  return result;
}

}  // namespace

std::optional<ObservedWaves> open_waves(const pqdif::ResolvedObservation& found,
                                        const std::string& name) {
  if (waves_of(found).empty()) {
    return std::nullopt;
  }
  return observed_in(std::make_shared<const pqdif::ResolvedObservation>(found), name);
}

std::vector<size_t> observations_with_waveforms(const std::filesystem::path& path) {
  std::ifstream file = open_input(path);
  return search(file, std::nullopt).with_waveforms;
}

Recording open_pqdif(const std::filesystem::path& path, std::optional<size_t> number) {
  std::ifstream file = open_input(path);
  const Search found = search(file, number);
  if (found.chosen == nullptr && !found.damage.empty()) {
    throw InputError("{}: {}", path.string(), found.damage);
  }
  if (found.chosen == nullptr) {
    throw InputError("{}: {}{}", path.string(),
                     number ? fmt::format("observation {} cannot be analysed; ", *number) : "",
                     found.choices());
  }
  Recording recording = observed_in(found.chosen, fmt::format("{}: observation {}", path.string(),
                                                              found.chosen_number))
                            .recording;
  if (!number && found.with_waveforms.size() > 1) {
    recording.warnings.push_back(
        fmt::format("this is observation {}, and --part chooses another; {}", found.chosen_number,
                    found.choices()));
  }
  if (!number && found.observations > found.with_waveforms.size()) {
    recording.warnings.push_back(fmt::format(
        "{} of the file's {} observations have no voltage waveform and are left out: all but {}",
        found.observations - found.with_waveforms.size(), found.observations, found.listed()));
  }
  if (!found.damage.empty()) {
    recording.warnings.push_back("further on the file is damaged: " + found.damage);
  }
  return recording;
}

}  // namespace sagitta::recording
