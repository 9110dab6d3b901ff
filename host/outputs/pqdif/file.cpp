#include "host/outputs/pqdif/file.hpp"

#include "host/base/version.hpp"
#include "host/formats/pqdif/export/captures.hpp"
#include "host/formats/pqdif/export/events.hpp"
#include "host/formats/pqdif/export/highest_values.hpp"
#include "host/formats/pqdif/export/setup_comment.hpp"
#include "host/formats/pqdif/export/trends.hpp"
#include "host/settings/calibration.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/intervals.hpp"
#include "host/storage/store/short_time.hpp"
#include "host/storage/store/waveforms.hpp"
#include "pqdif/physical/record_writer.hpp"

namespace sagitta::pqdif_export {
namespace {

using pqdif::scalar;
using pqdif::text;

pqdif::Container container_of(const FileRequest& request) {
  const bool is_terna = request.setup.config.pqdif_profile == PqdifProfile::kTerna;
  pqdif::Container container{
      .file_name = request.name,
      .creation = request.creation,
      .application = std::string(kProduct),
      .compression_style = id::kCompStyleRecordlevel,
      .compression_algorithm = id::kCompAlgZlib,
      .other = {text(tag::kNotes, is_terna ? "profile=terna" : "profile=enel")}};
  if (const std::string calibration = describe_calibration(request.setup.config);
      !calibration.empty()) {
    container.other.push_back(text(tag::kComments, "Calibration: " + calibration));
  }
  return container;
}

pqdif::DataSource source_of(const Setup& setup, Definitions definitions) {
  const Site& site = setup.config.site;
  pqdif::DataSource source{
      .type = setup.is_simulated ? id::kDsTypeSimulate : id::kDsTypeMeasure,
      .vendor = id::kVendorNone,
      .name = setup.config.name,
      .owner = site.owner,
      .location = site.location,
      .serial_number = site.serial_number,
      .effective = setup.start,
      .channels = std::move(definitions),
      .other = {scalar(tag::kInstrumentTypeID, id::kInstrTypePqm),
                text(tag::kInstrumentModelName, kProduct), text(tag::kVersionDS, kProgramVersion),
                text(tag::kTimeZoneDS, "UTC")}};
  if (site.latitude && site.longitude) {
    source.other.push_back(scalar(tag::kLatitude, *site.latitude));
    source.other.push_back(scalar(tag::kLongitude, *site.longitude));
  }
  return source;
}

// The values are primary already. With UseTransducer set, Gemstone would also scale their times.
pqdif::MonitorSettings settings_of(const Setup& setup,
                                   std::vector<pqdif::ChannelSetting> channels) {
  return {.effective = setup.start,
          .installed = setup.start,
          .use_calibration = false,
          .use_transducer = false,
          .nominal_frequency = setup.grid.nominal_frequency,
          .channels = std::move(channels),
          .other = {scalar(tag::kSettingPhysicalConnection,
                           wiring_row(setup.grid.wiring).pqdif_connection),
                    setup_comment(setup)}};
}

class FileWriter {
 public:
  FileWriter(std::ostream& stream, Database& store, const FileRequest& request)
      : store_(store),
        request_(request),
        writer_(stream, to_element(container_of(request))),
        events_(request.setup, definitions_),
        captures_(request.setup, definitions_) {}

  void write() {
    std::map<Period, Trends> trends;
    for (const Period period : {Period::k10Minutes, Period::k2Hours, Period::k10Seconds}) {
      if (!request_.contents.intervals.empty()) {
        trends.try_emplace(period, request_.setup, period, definitions_);
      }
    }
    const HighestValueChannels highest(request_.setup, definitions_);
    writer_.write(to_element(source_of(request_.setup, std::move(definitions_))));
    writer_.write(to_element(settings_of(request_.setup, events_.settings())));

    for (const auto& [period, times] : request_.contents.intervals) {
      add_trends(trends.at(period), period, times);
    }
    if (const Spans spans = short_interval_spans(); !spans.empty()) {
      add_trends(trends.at(Period::k10Seconds), Period::k10Seconds, spans);
      add_highest_values(highest, spans);
    }
    for (const FileContents::Occurrence& occurrence : request_.contents.occurrences) {
      try {
        occurrence.is_waveform ? add_waveform(occurrence.id) : add_event(occurrence.id);
      } catch (const DamagedRow& error) {
        request_.on_damage(error.what());
      }
    }
    writer_.finish();
  }

 private:
  using Spans = std::vector<std::pair<Utc, Utc>>;

  // The 10 s and 150/180-cycle values go with the 10 min intervals that they lie in. So do those of
  // the unfinished interval at the start or the end of a measurement, which is not stored.
  Spans short_interval_spans() const {
    const Duration length = length_of(Period::k10Minutes);
    const auto is_stored = [&](Utc start) {
      return !load_intervals(store_, {start, start + length}, {}, 1).empty();
    };
    const auto filed = request_.contents.intervals.find(Period::k10Minutes);
    Spans spans;
    for (const auto& [start, end] :
         filed != request_.contents.intervals.end() ? filed->second : Spans()) {
      const Utc from = is_stored(start - length) ? start : start - length;
      const Utc to = is_stored(end) ? end : std::clamp(request_.creation, end, end + length);
      if (!spans.empty() && from <= spans.back().second) {
        spans.back().second = to;
      } else {
        spans.emplace_back(from, to);
      }
    }
    return spans;
  }

  // A block goes with the span in which it ends.
  void add_highest_values(const HighestValueChannels& channels, const Spans& spans) {
    for (const auto& [start, end] : spans) {
      Utc from = start - ShortTimeBlock::kLength;
      while (const std::optional<ShortTimeBlock> block = load_short_time(store_, from, end, end)) {
        from = block->start + Duration(1);
        pqdif::Observation observation = channels.observe(*block);
        if (block->end > start && (!observation.channels.empty() || block->flagged > 0)) {
          add(std::move(observation));
        }
      }
    }
  }

  void add(pqdif::Observation observation) {
    request_.before_observation();
    observation.created = request_.creation;
    observation.other.push_back(scalar(tag::kObservationSerial, serial_++));
    writer_.write(to_element(std::move(observation)));
  }

  void add_trends(const Trends& trends, Period period, const Spans& times) {
    for (const Trends::Sheet& sheet : trends.sheets()) {
      std::vector<Interval> intervals;
      for (const auto& [start, end] : times) {
        std::ranges::move(
            load_intervals(store_, {start, end, period}, sheet.variables, SIZE_MAX / 2),
            std::back_inserter(intervals));
      }
      if (intervals.empty()) {
        return;
      }
      if (pqdif::Observation observation = trends.observe(sheet, intervals);
          !observation.channels.empty()) {
        add(std::move(observation));
      }
    }
  }

  void add_event(const std::string& id) {
    const std::optional<Event> event = load_event(store_, id);
    if (!event) {
      return;
    }
    add(events_.observe(*event));
    if (std::optional<pqdif::Observation> dummy = events_.dummy_dip(*event)) {
      add(std::move(*dummy));
    }
    if (const std::vector<Trace> traces = load_traces(store_, id); !traces.empty()) {
      add(captures_.observe(*event, traces));
      if (std::optional<pqdif::Observation> extremes = captures_.extremes(*event, traces)) {
        add(std::move(*extremes));
      }
    }
  }

  void add_waveform(const std::string& id) {
    if (const std::optional<Waveform> waveform = load_waveform(store_, id)) {
      add(captures_.observe(*waveform));
    }
  }

  Database& store_;
  const FileRequest& request_;
  pqdif::RecordWriter writer_;
  Definitions definitions_;
  Events events_;
  Captures captures_;
  uint32_t serial_ = 0;
};

}  // namespace

void write(std::ostream& stream, Database& store, const FileRequest& request) {
  FileWriter(stream, store, request).write();
}

}  // namespace sagitta::pqdif_export
