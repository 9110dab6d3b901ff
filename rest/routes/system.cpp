// The state of the instrument itself, and the tools that act on it.
#include <fmt/format.h>

#include <cmath>

#include "host/base/version.hpp"
#include "host/outputs/alerts/output.hpp"
#include "host/outputs/push/output.hpp"
#include "host/settings/wiring_json.hpp"
#include "host/storage/logbook/damage.hpp"
#include "rest/routes/routes.hpp"

namespace sagitta::rest {
namespace {

std::string_view reference_of(const InstrumentState& state) {
  if (!state.clock) {
    return "signal";
  }
  switch (state.clock->reference) {
    case TimeReference::kPulse:
      return "gps";
    case TimeReference::kSystemClock:
      return "ntp";
    case TimeReference::kLocalClock:
      return "local";
    default:
      return state.clock->has_had_reference ? "holdover" : "none";
  }
}

Json clock_json(const InstrumentState& state, const TimeZone& zone) {
  const ClockState clock = state.clock.value_or(ClockState());
  return Json::object({{"time", format_microseconds(state.now)},
                       {"local_time", zone.format(state.now)},
                       {"time_zone", zone.name},
                       {"daylight_saving", zone.daylight_saving},
                       {"reference", reference_of(state)},
                       {"synchronised", state.is_synchronised},
                       {"error_s", Json::rounded(to_seconds(clock.error), 9)},
                       {"crystal_ppm", Json::rounded(1e6 * clock.crystal, 3)}});
}

Json source_json(const InstrumentState& state) {
  const live::SourceState& source = state.source;
  Json flaws = Json::object({});
  for (const recording::FlawKind& kind : recording::kFlawKinds) {
    flaws.add(std::string(kind.key), source.flaws[kind.flaw]);
  }
  const double bandwidth = state.setup->front_end.bandwidth_hz;
  return Json::object(
      {{"kind", source.kind},
       {"name", source.name},
       {"station", source.station},
       {"sample_rate", source.sample_rate > 0 ? Json::rounded(source.sample_rate, 3) : Json()},
       {"bandwidth_hz", std::isfinite(bandwidth) ? Json::rounded(bandwidth, 0) : Json()},
       {"flaws", flaws}});
}

Json grid_json(const Setup& setup) {
  const auto codes_of = [](const std::vector<uint32_t>& lanes) {
    Json codes = Json::array();
    for (const uint32_t lane : lanes) {
      codes.append(kLaneNames.at(lane).code());
    }
    return codes;
  };
  const Grid& grid = setup.grid;
  return Json::object({{"wiring", wiring_name(grid.wiring)},
                       {"nominal_voltage", grid.nominal_voltage},
                       {"nominal_current", grid.nominal_current},
                       {"nominal_frequency", grid.nominal_frequency},
                       {"voltages", codes_of(setup.event_lanes())},
                       {"currents", codes_of(setup.phase_currents())},
                       {"simulated", setup.is_simulated},
                       {"imported", setup.import_notes},
                       {"wiring_details", wiring_json(setup)}});
}

}  // namespace

Response show_status(const Call& call) {
  const Instrument& instrument = call.instrument;
  const InstrumentState state = instrument.status.snapshot();
  const std::shared_ptr<const Settings> settings = instrument.configurator.settings();
  const std::vector<std::string> faults = state.causes_of_alarm();
  const std::optional<Duration> trial = instrument.configurator.time_to_confirm();
  const Json storage = Json::object({{"bytes", Json::rounded(state.storage.bytes, 0)},
                                     {"room", Json::rounded(state.storage.room, 0)}});
  Json status =
      Json::object({{"name", state.source.is_none() ? state.source.station : settings->config.name},
                    {"version", kProgramVersion},
                    {"platform", instrument.platform.name()},
                    {"uptime_s", Json::rounded(to_seconds(state.uptime), 1)},
                    {"measuring", state.is_measuring},
                    {"alarm", !faults.empty()},
                    {"faults", faults},
                    {"warnings", state.warnings()},
                    {"source", source_json(state)},
                    {"clock", clock_json(state, settings->zone)},
                    {"storage", storage}});
  status.add_members_of(instrument.outputs.states(call.store));
  Json not_in_force = Json::object();
  for (const auto& [key, cause] : instrument.outputs.settings_not_in_force()) {
    not_in_force.add(key, cause);
  }
  status.add("not_in_force", std::move(not_in_force));
  status.add("grid", grid_json(*state.setup));
  status.add("confirm_within_s", trial ? Json::rounded(to_seconds(*trial), 0) : Json());
  return ok_response(std::move(status));
}

Response show_health(const Call& call) {
  const InstrumentState state = call.instrument.status.snapshot();
  if (const std::vector<std::string> faults = state.causes_of_alarm(); !faults.empty()) {
    return error_response(503, fmt::format("{}", fmt::join(faults, "; ")));
  }
  const std::vector<std::string> warnings = state.warnings();
  return warnings.empty() ? ok_response() : ok_response(Json::object({{"warnings", warnings}}));
}

Response reboot(const Call& call) {
  call.note("reboot", "asked to", "measurement stops and starts again");
  call.instrument.platform.reboot();
  return ok_response();
}

Response recycle(const Call& call) {
  call.note("recycle", "asked to", "measurement breaks off and starts again");
  call.instrument.platform.recycle();
  return ok_response();
}

Response set_time(const Call& call) {
  const Utc time = call.query.at("time").time();
  if (call.instrument.platform.keeps_the_clock() && wall_clock_is_synchronised()) {
    return error_response(409, "NTP keeps the clock, and would set it back at once");
  }
  const Utc before = wall_clock();
  call.instrument.platform.set_time(time);
  call.note("time set", "asked to",
            fmt::format("the clock went from {} to {}", format_microseconds(before),
                        format_microseconds(time)));
  return ok_response();
}

Response push_now(const Call& call) {
  if (call.instrument.configurator.settings()->of<PushSettings>().centres.empty()) {
    return error_response(409, R"(there are no "push centres" in the configuration)");
  }
  call.note("push requested", "asked to", "all files go out now");
  call.instrument.outputs.get<PushOutput>().hurry();
  return ok_response();
}

Response test_alerts(const Call& call) {
  if (call.instrument.configurator.settings()->of<alerts::AlertSettings>().rules.empty()) {
    return error_response(409, R"(there are no "alerts" in the configuration)");
  }
  call.note("alert test", "asked to", "a test goes to each destination");
  call.instrument.outputs.get<alerts::AlertOutput>().send_test(call.store, call.caller.user);
  return ok_response();
}

Response acknowledge(const Call& call) {
  acknowledge_damage(call.store);
  if (call.instrument.status.set_fault(Fault::kStoreWasDamaged, std::nullopt)) {
    call.note("acknowledged", "the damage in the data folder has been seen",
              "it no longer raises the alarm");
  }
  return ok_response();
}

}  // namespace sagitta::rest
