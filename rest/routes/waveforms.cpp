// The routes for samples: of an event, of any stretch of the continuous recording, and on demand.
#include "host/storage/store/waveforms.hpp"

#include <fmt/format.h>

#include "host/base/text.hpp"
#include "host/formats/comtrade/zip.hpp"
#include "host/runtime/retention.hpp"
#include "host/storage/query/waveform_table.hpp"
#include "host/storage/samples/stretch.hpp"
#include "host/storage/store/events.hpp"
#include "rest/routes/arguments.hpp"
#include "rest/routes/routes.hpp"

namespace sagitta::rest {
namespace {

using namespace std::chrono_literals;

Response answer_with(LongWaveform waveform, const Call& call, const std::string& format) {
  if (format != "zipcomtrade") {
    return table_response(waveform_table(std::move(waveform), read_instantaneous(call.query),
                                         table_format(format), read_flag(call.query, "inputs")),
                          format);
  }
  comtrade::Exporter exporter(std::move(waveform),
                              call.instrument.configurator.settings()->config.name,
                              read_comtrade_form(call.query));
  const std::string name = exporter.stem() + ".zip";
  return {.content_type = "application/zip",
          .headers = {{"Content-Disposition", "attachment; filename=\"" + name + '"'}},
          .body = comtrade::zip(std::move(exporter))};
}

Response stretch_values(const Call& call, const std::string& format) {
  const TimeFrame frame = read_time_frame(call.query);
  if (frame.start < frame.end - comtrade::Exporter::kLongest) {
    call.query.fail(fmt::format("a stretch of samples may be {} min long at most",
                                comtrade::Exporter::kLongest.count()));
  }
  const auto stretch =
      std::make_shared<samples::Stretch>(call.instrument.ring, frame.start, frame.end);
  if (stretch->size() == 0) {
    return error_response(404,
                          "no samples of that time are recorded; data/recording says which are");
  }
  return answer_with(samples::as_waveform(stretch), call, format);
}

Json time_span_json(Utc start, Utc end) {
  return Json::object({{"start", format_microseconds(start)}, {"end", format_microseconds(end)}});
}

Response await_waveform(Database& store, const ManualTrigger::Request& request, Duration deadline) {
  const std::optional<Utc> time = ManualTrigger::time_of(request);
  if (const auto event = time ? load_event(store, make_id(kManual, *time)) : std::nullopt) {
    return event->waveform_id.empty()
               ? error_response(503, "the waveform could not be stored")
               : ok_response(Json::object({{"event_id", event->id},
                                           {"waveform_id", event->waveform_id},
                                           {"start", format_microseconds(*time)}}));
  }
  if (steady_clock() > deadline) {
    return error_response(503, "no samples have come, or they could not be stored");
  }
  const auto again = [&store, request, deadline] {
    return await_waveform(store, request, deadline);
  };
  return {.continuation = Continuation{Continuation::Thread::kChanging, again, 50ms}};
}

}  // namespace

Response waveform_values(const Call& call) {
  const std::string format = read_format(call.query, {"json", "csv", "zipcomtrade"});
  if (!call.query.find("waveform_id") && (call.query.find("start") || call.query.find("end"))) {
    return stretch_values(call, format);
  }
  const std::string id = call.query.at("waveform_id").text();
  std::optional<Waveform> found = load_waveform(call.store, to_lower(id));
  if (!found) {
    return error_response(404, "there is no waveform " + quote(id));
  }
  return answer_with(LongWaveform::of(std::make_shared<const Waveform>(std::move(*found))), call,
                     format);
}

Response show_recording(const Call& call) {
  const Instrument& instrument = call.instrument;
  const auto times = instrument.ring.coverage(read_time(call.query, "start").value_or(Utc::min()),
                                              read_time(call.query, "end").value_or(Utc::max()));
  Json stretches = Json::array();
  Json gaps = Json::array();
  for (size_t index = 0; index < times.size(); ++index) {
    stretches.append(time_span_json(times[index].first, times[index].second));
    if (index > 0) {
      gaps.append(time_span_json(times[index - 1].second, times[index].first));
    }
  }
  const std::shared_ptr<const Settings> settings = instrument.configurator.settings();
  const double room = room_for_samples(instrument.status.snapshot().storage, *settings);
  return json_response(Json::object({{"on", settings->records_samples},
                                     {"bytes", instrument.ring.bytes()},
                                     {"room", Json::rounded(std::max(0.0, room), 0)},
                                     {"stretches", std::move(stretches)},
                                     {"gaps", std::move(gaps)}}));
}

Response trigger_waveform(const Call& call) {
  if (!call.instrument.status.snapshot().is_measuring) {
    return error_response(503, "nothing is being measured");
  }
  call.note("manual trigger", "asked to", "a waveform is recorded");
  return await_waveform(call.store, call.instrument.trigger.pull(), steady_clock() + 20s);
}

}  // namespace sagitta::rest
