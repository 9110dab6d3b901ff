#include <fmt/format.h>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/outputs/iec61850/output.hpp"
#include "host/runtime/derived_settings.hpp"
#include "host/runtime/output_kinds.hpp"
#include "host/runtime/secondary_voltage.hpp"
#include "host/runtime/secrets.hpp"
#include "host/settings/schema_views.hpp"
#include "rest/routes/routes.hpp"

namespace sagitta::rest {

namespace {

using namespace std::chrono_literals;

SettingValues shown_values(const Instrument& instrument) {
  return without_secrets(values_in_force(*instrument.configurator.settings(),
                                         instrument.status.snapshot().setup->grid),
                         Certificates::kWhole);
}

std::optional<std::string> convert_for(const Instrument& instrument, SettingValues& changes) {
  return convert_secondary_voltage(changes, *instrument.configurator.settings(),
                                   *instrument.status.snapshot().setup);
}

// Takes out what is no change of a setting, and says what the caller may not change.
std::optional<std::string> keep_to_role(SettingValues& changes, const Call& call) {
  changes.erase("username");
  changes.erase("password");
  if (call.caller.role != Role::kAdmin) {
    // An operator may send back what it has downloaded.
    const SettingValues shown = shown_values(call.instrument);
    std::erase_if(changes, [&](const auto& entry) {
      return !is_operators_key(entry.first) && shown.contains(entry.first) &&
             is_same_value(shown.at(entry.first), entry.second);
    });
    for (const auto& [key, value] : changes) {
      if (!is_operators_key(key)) {
        refuse_unknown_key(key);
        return fmt::format("changing {} takes the role admin", quote(key));
      }
    }
  }
  return std::nullopt;
}

bool names_an_endpoint(const SettingValues& changes) {
  return std::ranges::any_of(output_kinds(), [&](const OutputKind& kind) {
    return std::ranges::any_of(
        kind.options, [&](const EndpointOption& option) { return changes.contains(option.key); });
  });
}

// An upload's answer, which waits until the outputs have tried a new port or serial line.
struct UploadOutcome {
  const Outputs& outputs;
  SettingValues changes;
  Json answer;
  int revision;
  Duration deadline;

  Response operator()() const {
    if (names_an_endpoint(changes) && !outputs.have_followed(revision) &&
        steady_clock() < deadline) {
      return {.continuation = Continuation{Continuation::Thread::kChanging, *this, 20ms}};
    }
    Json failed = Json::object();
    bool has_failed = false;
    for (const auto& [key, cause] : outputs.settings_not_in_force()) {
      if (changes.contains(key)) {
        failed.add(key, cause);
        has_failed = true;
      }
    }
    return ok_response(has_failed ? Json(answer).add("not_in_force", failed) : answer);
  }
};

}  // namespace

Response download_config(const Call& call) {
  return json_response(object_of(shown_values(call.instrument)));
}

Response show_config_schema(const Call& /*call*/) {
  return ok_response(Json::object({{"settings", schema_as_json(settings_schema())}}));
}

Response upload_config(const Call& call) {
  Configurator& configurator = call.instrument.configurator;
  SettingValues changes = values_of(call.query);
  if (const std::optional<std::string> refusal = keep_to_role(changes, call)) {
    return error_response(403, *refusal);
  }
  const std::optional<std::string> conversion = convert_for(call.instrument, changes);
  configurator.upload(changes, call.caller.user);
  Json answer = Json::object();
  if (conversion) {
    call.note("configuration converted", *conversion, "in force");
    answer.add("note", *conversion);
  }
  if (const std::optional<Duration> time = configurator.time_to_confirm()) {
    answer.add("confirm_within_s", Json::rounded(to_seconds(*time), 0));
  }
  return UploadOutcome{call.instrument.outputs, std::move(changes), std::move(answer),
                       configurator.revision(), steady_clock() + 5s}();
}

// A mistake in the settings is what this route is asked for, and so no error.
Response check_config(const Call& call) try {
  SettingValues changes = values_of(call.query);
  if (const std::optional<std::string> refusal = keep_to_role(changes, call)) {
    throw InputError("{}", *refusal);
  }
  const SettingValues given = changes;
  const std::optional<std::string> conversion = convert_for(call.instrument, changes);
  SettingValues derived = derived_changes(*call.instrument.status.snapshot().setup,
                                          call.instrument.configurator.check(changes)->config);
  for (const std::string& key : keys_that_differ(given, changes)) {
    derived[key] = changes.at(key);
  }
  return ok_response(
      Json::object({{"problem", Json()}, {"derived", object_of(derived)}, {"note", conversion}}));
} catch (const InputError& error) {
  return ok_response(Json::object({{"problem", error.what()}}));
}

Response reload_config(const Call& call) {
  call.instrument.configurator.reload(call.caller.user);
  return ok_response();
}

Response confirm_config(const Call& call) {
  return call.instrument.configurator.confirm_network(call.caller.user)
             ? ok_response()
             : error_response(409, "no change of the network is waiting to be confirmed");
}

Response download_icd(const Call& call) {
  const Instrument& instrument = call.instrument;
  const iec61850::Model model(iec61850::design_of(*instrument.configurator.settings(),
                                                  instrument.status.snapshot().setup->grid));
  return {.content_type = "application/xml",
          .headers = {{"Content-Disposition",
                       fmt::format(R"(attachment; filename="{}.icd")", model.design.ied_name)}},
          .body = whole_text(
              iec61850::describe_in_scl(model, instrument.configurator.settings()->network))};
}

Response download_certificate(const Call& call) {
  const std::string certificate =
      call.instrument.secrets.identity().value_or(Identity()).certificate;
  return json_response(
      Json::object({{"certificate", certificate}, {"sha256", fingerprint_of(certificate)}}));
}

Response upload_certificate(const Call& call) {
  const Instrument& instrument = call.instrument;
  const Identity identity{call.query.at("certificate").text(), call.query.at("key").text()};
  check_identity(identity);
  const std::optional<Identity> before = instrument.secrets.identity();
  instrument.present(identity);
  try {
    instrument.secrets.save_identity(identity);
  } catch (const std::exception&) {
    instrument.present(before.value_or(identity));
    throw;
  }
  call.note("certificate changed",
            fmt::format("{} -> {}", before ? fingerprint_of(before->certificate) : "none",
                        fingerprint_of(identity.certificate)),
            "new connections get it");
  return ok_response();
}

}  // namespace sagitta::rest
