#include <fmt/format.h>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/outputs/iec61850/output.hpp"
#include "host/runtime/secondary_voltage.hpp"
#include "host/runtime/secrets.hpp"
#include "host/settings/schema_views.hpp"
#include "rest/routes/routes.hpp"

namespace sagitta::rest {

namespace {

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
  configurator.upload(std::move(changes), call.caller.user);
  Json answer = Json::object();
  if (conversion) {
    call.note("configuration converted", *conversion, "in force");
    answer.add("note", *conversion);
  }
  if (const std::optional<Duration> time = configurator.time_to_confirm()) {
    answer.add("confirm_within_s", Json::rounded(to_seconds(*time), 0));
  }
  return ok_response(std::move(answer));
}

// A mistake in the settings is what this route is asked for, and so no error.
Response check_config(const Call& call) try {
  SettingValues changes = values_of(call.query);
  if (const std::optional<std::string> refusal = keep_to_role(changes, call)) {
    throw InputError("{}", *refusal);
  }
  convert_for(call.instrument, changes);
  call.instrument.configurator.check(std::move(changes));
  return ok_response(Json::object({{"problem", Json()}}));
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
