#include "host/analysis/import/survey.hpp"

#include <algorithm>

#include "host/analysis/replay/replay.hpp"
#include "host/base/input_error.hpp"
#include "host/formats/pqdif/export/setup_comment.hpp"
#include "host/formats/pqdif/open.hpp"
#include "host/formats/pqdif/walk.hpp"
#include "host/measure/quantities/catalogue.hpp"
#include "pqdif/ids/names.hpp"

namespace sagitta::importing {
namespace {

using namespace pqdif_import;

constexpr size_t kMostSampled = 4096;  // Values of a lane, for its median
constexpr size_t kMostStatedVoltages = 16;
constexpr size_t kMostWaveformsTried = 4;

double median_of(std::vector<float>& values) {
  const auto middle = values.begin() + std::ssize(values) / 2;
  std::ranges::nth_element(values, middle);
  return *middle;
}

std::string text_in(const pqdif::Elements& elements, const pqdif::Guid& tag) {
  const pqdif::Element* element = pqdif::find(elements, tag);
  return element != nullptr ? plain_text(element->text().value_or("")) : "";
}

std::string maker_of(const pqdif::DataSource& source) {
  constexpr std::string_view kPrefix = "ID_VENDOR_";
  const std::string name = pqdif::name_of(source.vendor.value_or(id::kVendorNone));
  const bool is_known =
      name.starts_with(kPrefix) && source.vendor.value_or(id::kVendorNone) != id::kVendorNone;
  return is_known ? name.substr(kPrefix.size()) : text_in(source.other, tag::kInstrumentModelName);
}

class Surveyor {
 public:
  Surveyor(FileSurvey& survey, const Config& config) : survey_(survey), config_(config) {}

  void add(const Found& found) {
    note_source(found);
    if (const std::optional<Utc> start = found.observation->start; start && *start >= Utc()) {
      survey_.earliest = std::min(*start, survey_.earliest.value_or(*start));
    }
    bool has_voltage_waveform = false;
    for (const pqdif::Channel& channel : found.channels) {
      const ChannelKind kind = kind_of(found, channel);
      const std::optional<uint32_t> lane = lane_of(*channel.definition);
      if (kind == ChannelKind::kTrend) {
        add_trend(found, channel, lane);
      } else if (lane && kind != ChannelKind::kOther) {
        survey_.lanes.set(*lane);
        has_voltage_waveform =
            has_voltage_waveform || (kind == ChannelKind::kWaveform && is_phase_or_line(*lane));
      }
      if (lane && is_phase_or_line(*lane)) {
        note_stated_voltages(channel);
      }
    }
    if (has_voltage_waveform) {
      survey_.has_voltage_waveforms = true;
      try_waveform(found);
    }
  }

  void finish() {
    for (auto& [lane, values] : sampled_) {
      survey_.levels[lane] = median_of(values);
    }
    if (!frequencies_.empty()) {
      survey_.frequency = median_of(frequencies_);
    }
  }

 private:
  void note_source(const Found& found) {
    const pqdif::DataSource& source = *found.source;
    survey_.names.insert(plain_text(source.name));
    if (survey_.observations++ > 0) {
      return;
    }
    survey_.site = {plain_text(source.owner),
                    plain_text(source.location),
                    plain_text(source.serial_number.value_or("")),
                    {},
                    {}};
    survey_.maker = maker_of(source);
    survey_.time_zone = text_in(source.other, tag::kTimeZoneDS);
    survey_.is_own = is_own(found);
    survey_.is_simulated = source.type == id::kDsTypeSimulate;
    if (const pqdif::MonitorSettings* settings = found.settings.get()) {
      survey_.frequency =
          settings->nominal_frequency > 0 ? settings->nominal_frequency : std::nullopt;
      if (const auto connection = number_in(settings->other, tag::kSettingPhysicalConnection);
          connection >= 0 && connection < UINT8_MAX) {
        survey_.connection = static_cast<uint32_t>(connection.value_or(0));
      }
      survey_.stated_setup =
          survey_.is_own ? pqdif_export::read_setup_comment(*settings) : std::nullopt;
    }
  }

  void note_stated_voltages(const pqdif::Channel& channel) {
    for (const pqdif::Series& series : channel.series) {
      const std::optional<double> base = base_of(channel, series);
      if (base && series.definition().characteristic == id::kQcRms &&
          survey_.stated_voltages.size() < kMostStatedVoltages) {
        survey_.stated_voltages.insert(*base);
      }
    }
  }

  // A spectrum says nothing about the grid that its RMS value does not.
  void add_trend(const Found& found, const pqdif::Channel& channel, std::optional<uint32_t> lane) {
    survey_.has_trends = true;
    if (channel.instance->group > 1) {
      return;
    }
    if (!survey_.is_own) {
      survey_.steps.add(found, channel);
    }
    Omissions later;
    for (const TrendSeries& series : read_trend(
             found, channel, {survey_.steps, Grid().nominal_frequency, Stamps::kStart}, later)) {
      const std::string& code = variable_codes()[series.mapping.variable];
      if (lane && !series.points.empty()) {
        survey_.lanes.set(*lane);
      }
      if (code == "freq_avg") {
        sample(series, frequencies_);
      } else if (lane && code == kLaneNames.at(*lane).code() + "_avg" && !series.points.empty()) {
        add_levels(series, *lane);
      }
    }
  }

  void add_levels(const TrendSeries& series, uint32_t lane) {
    sample(series, sampled_[lane]);
    for (const TrendSeries::Point& point : series.points) {
      if (!kLaneNames.at(lane).is_voltage) {
        survey_.highest_current = std::max<double>(survey_.highest_current, point.value);
      } else if (series.length < std::chrono::hours(2)) {
        const auto [first, last] =
            survey_.trend_times.value_or(std::pair(point.start, point.start));
        survey_.trend_times = {std::min(first, point.start), std::max(last, point.start)};
      }
    }
  }

  static void sample(const TrendSeries& series, std::vector<float>& values) {
    const size_t stride = series.points.size() / kMostSampled + 1;
    for (size_t index = 0; index < series.points.size() && values.size() < 4 * kMostSampled;
         index += stride) {
      values.push_back(series.points[index].value);
    }
  }

  void try_waveform(const Found& found) try {
    if (survey_.grid_of_waveform || survey_.stated_setup ||
        ++waveforms_tried_ > kMostWaveformsTried) {
      return;
    }
    if (std::optional<recording::ObservedWaves> waves = recording::open_waves(found, "")) {
      survey_.grid_of_waveform =
          replay::replay_recording(std::move(waves->recording), "", config_, {}).setup.grid;
    }
  } catch (const InputError&) {  // NOLINT(bugprone-empty-catch): the import itself reports it
  }

  FileSurvey& survey_;
  const Config& config_;
  std::map<uint32_t, std::vector<float>> sampled_;
  std::vector<float> frequencies_;
  size_t waveforms_tried_ = 0;
};

}  // namespace

FileSurvey survey_file(const std::filesystem::path& path, const Config& config) {
  FileSurvey survey{path};
  Surveyor surveyor(survey, config);
  try {
    visit_pqdif(
        path,
        {.on_observation = [&](size_t /*number*/, const Found& found) { surveyor.add(found); },
         .on_doubt = [&](const std::string& cause) { survey.doubts.push_back(cause); },
         .on_damage =
             [&](const std::string& cause) {
               survey.damage.push_back(cause);
             }});
  } catch (const std::runtime_error& error) {
    const std::string cause = error.what();
    const std::string prefix = path.string() + ": ";
    survey.damage.push_back(cause.starts_with(prefix) ? cause.substr(prefix.size()) : cause);
  }
  surveyor.finish();
  return survey;
}

}  // namespace sagitta::importing
