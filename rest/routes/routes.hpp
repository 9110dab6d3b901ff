// What each route does, once its caller has been let in; docs/rest.md describes them.
#pragma once

#include "host/base/json.hpp"
#include "host/measure/events/manual_trigger.hpp"
#include "host/runtime/metering.hpp"
#include "host/runtime/outputs.hpp"
#include "host/runtime/station.hpp"
#include "host/runtime/update/updater.hpp"
#include "host/storage/private/accounts.hpp"
#include "host/storage/samples/ring.hpp"
#include "rest/http/messages.hpp"
#include "rest/page_sessions.hpp"

namespace sagitta::rest {

// The parts of a running instrument that the routes use.
struct Instrument : Station {
  Metering& metering;
  samples::Ring& ring;
  ManualTrigger& trigger;
  const Outputs& outputs;
  std::function<void(const Identity&)> present;  // Changes the certificate of HTTPS
  update::Updater* updater;                      // Null unless the program runs from a card's image
  std::shared_ptr<PageSessions> sessions = std::make_shared<PageSessions>();
};

struct Caller {
  std::string user;  // Empty for a caller who reads without credentials
  Role role = Role::kViewer;
  bool is_by_cookie = false;
};

struct Call {
  const Instrument& instrument;
  Database& store;  // The connection of the thread that the route runs on
  const JsonField& query;
  const Caller& caller;
  const Request& request;  // Without its body, which for an upload is still to come

  // Enters a change in the logbook, as the caller's doing.
  void note(std::string kind, std::string cause, std::string effect) const {
    Logbook(store).write(
        {Severity::kInfo, std::move(kind), std::move(cause), std::move(effect), caller.user});
  }
};

Response periodic_values(const Call& call);
Response list_events(const Call& call);
Response list_logbook(const Call& call);
Response delete_data(const Call& call);
Response live_values(const Call& call);
Response list_variables(const Call& call);

Response waveform_values(const Call& call);
Response show_recording(const Call& call);
Response trigger_waveform(const Call& call);

Response make_report(const Call& call);
Response show_curves(const Call& call);
Response list_standards(const Call& call);

Response show_meter(const Call& call);
Response mean_values(const Call& call);
Response show_extremes(const Call& call);
Response reset_meter(const Call& call);
Response show_subdevices(const Call& call);

Response list_files(const Call& call);
Response download_file(const Call& call);
Response delete_files(const Call& call);
Response show_file_history(const Call& call);
Response download_file_archive(const Call& call);

Response download_config(const Call& call);
Response show_config_schema(const Call& call);
Response upload_config(const Call& call);
Response check_config(const Call& call);
Response reload_config(const Call& call);
Response confirm_config(const Call& call);
Response download_icd(const Call& call);
Response download_certificate(const Call& call);
Response upload_certificate(const Call& call);

Response show_caller(const Call& call);
Response log_in(const Call& call);
Response log_out(const Call& call);
Response list_users(const Call& call);
Response set_user(const Call& call);
Response delete_user(const Call& call);

Response show_status(const Call& call);
Response show_health(const Call& call);
Response show_metrics(const Call& call);
Response reboot(const Call& call);
Response recycle(const Call& call);
Response push_now(const Call& call);
Response test_alerts(const Call& call);
Response acknowledge(const Call& call);
Response set_time(const Call& call);

Response show_update(const Call& call);
Response upload_update(const Call& call);
Response download_backup(const Call& call);
Response restore_backup(const Call& call);

}  // namespace sagitta::rest
