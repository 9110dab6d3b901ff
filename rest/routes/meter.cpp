// The routes for the meter, and for the Modbus sub-devices that are polled beside it.
#include <fmt/format.h>

#include "host/measure/metering/tracked.hpp"
#include "host/outputs/modbus/output.hpp"
#include "rest/routes/arguments.hpp"
#include "rest/routes/routes.hpp"

namespace sagitta::rest {
namespace {

Json microseconds_or_null(std::optional<Utc> time) {
  return time && time != Utc() ? Json(format_microseconds(*time)) : Json();
}

Json seconds_json(double seconds) {
  return Json::rounded(seconds, 3);
}

Json energy_json(const Counters& counters) {
  Json energies = Json::object();
  for (const Flow flow : kFlows) {
    for (size_t place = 0; place < kPlaces; ++place) {
      energies.add(energy_code(flow, place), counters.energy(flow, place));
      for (size_t tariff = 0; tariff < kTariffs; ++tariff) {
        energies.add(energy_code(flow, place, tariff), counters.energy(flow, place, tariff));
      }
    }
  }
  return energies;
}

Json period_json(const std::optional<LoadPeriod>& period) {
  if (!period) {
    return {};
  }
  Json values = Json::object();
  const auto add = [&](std::string_view name, double value) {
    values.add(name, static_cast<float>(value));
  };
  add("p_import_avg", period->average(kConsumed));
  add("p_export_avg", period->average(kDelivered));
  add("q_import_avg", period->average(kInductive));
  add("q_export_avg", period->average(kCapacitive));
  add("s_avg", period->average(kApparent));
  for (const auto& [name, range] :
       {std::pair{"p", period->active}, {"q", period->reactive}, {"s", period->apparent}}) {
    add(fmt::format("{}_min", name), range.minimum.value);
    add(fmt::format("{}_max", name), range.maximum.value);
  }
  return Json::object({{"start", format_seconds(period->start)},
                       {"end", format_seconds(period->end)},
                       {"measured_s", seconds_json(period->seconds)},
                       {"values", std::move(values)}});
}

Json comparators_json(const MeterState& state, const LimitRules& rules) {
  Json comparators = Json::object();
  for (size_t index = 0; index < kComparators; ++index) {
    if (rules.comparators.at(index).quantity) {
      const bool is_on = state.limits.comparators[index];
      const double on_s = state.counters.comparator_s.at(index).value();
      comparators.add(comparator_name(index),
                      Json::object({{"on", is_on}, {"on_s", seconds_json(on_s)}}));
    }
  }
  return comparators;
}

Json outputs_json(const MeterState& state) {
  Json outputs = Json::array();
  for (size_t index = 0; index < kOutputs; ++index) {
    outputs.append(state.limits.outputs().test(index));
  }
  return outputs;
}

std::vector<size_t> read_tracked(const JsonField& query) {
  const auto list = query.find("vars");
  return list ? read_quantities(*list, tracked_quantities(), "quantity with a mean")
              : quantities_with(&Quantity::is_main);
}

Json subdevice_json(const modbus::Polled& polled) {
  const modbus::Subdevice& device = polled.device;
  Json values = Json::array();
  for (size_t index = 0; index < device.values.size(); ++index) {
    values.append(Json::object({{"name", device.values[index].name},
                                {"value", polled.values[index]},
                                {"unit", device.values[index].unit}}));
  }
  Json indications = Json::array();
  for (size_t index = 0; index < device.indications.size(); ++index) {
    indications.append(Json::object(
        {{"name", device.indications[index].name}, {"value", polled.indications[index]}}));
  }
  return Json::object({{"name", device.name},
                       {"last_answer", microseconds_or_null(polled.last_answer)},
                       {"error", polled.error.empty() ? Json() : Json(polled.error)},
                       {"values", std::move(values)},
                       {"indications", std::move(indications)}});
}

}  // namespace

Response show_meter(const Call& call) {
  const std::shared_ptr<const MeterState> state = call.instrument.metering.meter().state();
  const std::shared_ptr<const Settings> settings = call.instrument.configurator.settings();
  const Counters& counters = state->counters;
  const Json load_profile = Json::object({{"current", period_json(state->profile.current)},
                                          {"previous", period_json(state->profile.previous)}});
  return json_response(
      Json::object({{"since", microseconds_or_null(counters.since)},
                    {"until", microseconds_or_null(counters.until)},
                    {"operating_s", seconds_json(counters.operating_s.value())},
                    {"tariff", state->tariffs.active + 1},
                    {"reactive_tariff", state->tariffs.reactive + 1},
                    {"energy", energy_json(counters)},
                    {"load_profile", load_profile},
                    {"comparators", comparators_json(*state, settings->meter.limits)},
                    {"outputs", outputs_json(*state)}}));
}

Response mean_values(const Call& call) {
  const std::shared_ptr<const MeterState> state = call.instrument.metering.meter().state();
  Json values = Json::object();
  for (const size_t quantity : read_tracked(call.query)) {
    values.add(catalogue()[quantity].code, static_cast<float>(state->means[quantity]));
  }
  return json_response(
      Json::object({{"end", microseconds_or_null(state->time)}, {"values", std::move(values)}}));
}

Response show_extremes(const Call& call) {
  return json_response(
      call.instrument.metering.meter().state()->extremes.to_json(read_tracked(call.query)));
}

Response reset_meter(const Call& call) {
  Metering& metering = call.instrument.metering;
  if (read_word(call.query.at("type"), {"extremes", "energy"}) == "extremes") {
    metering.reset_extremes(call.caller.user);
  } else if (call.caller.role == Role::kAdmin) {
    metering.reset_energy(call.caller.user);
  } else {
    return error_response(403, "resetting the energy takes the role admin");
  }
  return ok_response();
}

Response show_subdevices(const Call& call) {
  Json devices = Json::array();
  for (const modbus::Polled& polled :
       call.instrument.outputs.get<modbus::BusOutput>().last_polls()) {
    devices.append(subdevice_json(polled));
  }
  return json_response(devices);
}

}  // namespace sagitta::rest
