#include "rest/api.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/base/text.hpp"
#include "host/base/version.hpp"
#include "host/outputs/stream/output.hpp"
#include "rest/page.hpp"

namespace sagitta::rest {

struct Route {
  enum class Work : uint8_t { kRead, kReadMuch, kStream, kChange, kUpload };

  std::string_view path;
  std::string_view methods;  // A route that takes GET needs no body
  Role role;
  Work work;
  Response (*run)(const Call&);
};

struct Api::Job {
  const Route& route;
  JsonField query;
  Request request;
  Caller caller{};
};

namespace {

using enum Role;
using enum Route::Work;
using Thread = Continuation::Thread;

Response list_routes(const Call& call);

Response describe_routes(const Call& /*call*/) {
  return {.content_type = "application/yaml",
          .body = whole_text(
#include "rest/openapi.inc"
              )};
}

constexpr Route kRoutes[]{
    {"/routes", "GET", kViewer, kRead, list_routes},
    {"/openapi.yaml", "GET", kViewer, kRead, describe_routes},
    {"/status", "GET, POST", kViewer, kRead, show_status},
    {"/health", "GET, POST", kViewer, kRead, show_health},
    {"/metrics", "GET", kViewer, kRead, show_metrics},
    {"/data/periodic", "POST", kViewer, kReadMuch, periodic_values},
    {"/data/events/list", "POST", kViewer, kRead, list_events},
    {"/data/waveform", "POST", kViewer, kReadMuch, waveform_values},
    {"/data/recording", "GET, POST", kViewer, kRead, show_recording},
    {"/data/trigger", "GET, POST", kOperator, kChange, trigger_waveform},
    {"/stream", "GET", kViewer, kStream, nullptr},
    {"/report", "GET, POST", kViewer, kReadMuch, make_report},
    {"/report/curves", "GET, POST", kViewer, kRead, show_curves},
    {"/report/standards", "GET, POST", kViewer, kRead, list_standards},
    {"/data/live", "GET, POST", kViewer, kRead, live_values},
    {"/data/variables", "GET, POST", kViewer, kReadMuch, list_variables},
    {"/data/meter", "GET, POST", kViewer, kRead, show_meter},
    {"/data/means", "GET, POST", kViewer, kRead, mean_values},
    {"/data/extremes", "GET, POST", kViewer, kRead, show_extremes},
    {"/data/subdevices", "GET, POST", kViewer, kRead, show_subdevices},
    {"/meter/reset", "POST", kOperator, kChange, reset_meter},
    {"/data/delete", "POST", kOperator, kChange, delete_data},
    {"/logbook/list", "POST", kViewer, kRead, list_logbook},
    {"/files/list", "POST", kViewer, kRead, list_files},
    {"/files/download", "POST", kViewer, kRead, download_file},
    {"/files/history", "POST", kViewer, kReadMuch, show_file_history},
    {"/files/archive", "POST", kViewer, kReadMuch, download_file_archive},
    {"/files/delete", "POST", kOperator, kChange, delete_files},
    {"/config/download", "GET, POST", kViewer, kRead, download_config},
    {"/config/schema", "GET, POST", kViewer, kRead, show_config_schema},
    {"/config/upload", "POST, PUT", kOperator, kChange, upload_config},
    {"/config/check", "POST", kOperator, kChange, check_config},
    {"/config/reload", "GET", kOperator, kChange, reload_config},
    {"/config/confirm", "GET, POST", kAdmin, kChange, confirm_config},
    {"/config/icd", "GET, POST", kViewer, kRead, download_icd},
    {"/certificate/download", "GET, POST", kViewer, kRead, download_certificate},
    {"/certificate/upload", "POST", kAdmin, kChange, upload_certificate},
    {"/users/me", "GET, POST", kViewer, kRead, show_caller},
    {"/users/login", "GET, POST", kViewer, kChange, log_in},
    {"/users/logout", "GET, POST", kViewer, kChange, log_out},
    {"/users/list", "GET, POST", kAdmin, kRead, list_users},
    {"/users/set", "POST", kViewer, kChange, set_user},
    {"/users/delete", "POST", kAdmin, kChange, delete_user},
    {"/tools/reboot", "GET", kAdmin, kChange, reboot},
    {"/tools/recycle", "GET", kAdmin, kChange, recycle},
    {"/tools/push", "GET, POST", kOperator, kChange, push_now},
    {"/tools/alert", "GET, POST", kOperator, kChange, test_alerts},
    {"/tools/acknowledge", "GET, POST", kOperator, kChange, acknowledge},
    {"/tools/time", "POST", kAdmin, kChange, set_time},
    {"/update/status", "GET, POST", kViewer, kRead, show_update},
    {"/update/upload", "POST, PUT", kAdmin, kUpload, upload_update},
    {"/backup/download", "POST", kAdmin, kChange, download_backup},
    {"/backup/restore", "POST, PUT", kAdmin, kUpload, restore_backup},
};

std::string_view path_of(std::string_view target) {
  std::string_view path = target.substr(0, target.find('?'));
  path.remove_suffix(path.size() > 1 && path.ends_with('/') ? 1 : 0);
  return path;
}

// An upload's body is a file, so its arguments follow the path, as in "?results=no".
JsonField arguments_in(std::string_view target) {
  SettingValues arguments;
  const size_t mark = target.find('?');
  for (const std::string_view pair :
       split(mark != std::string_view::npos ? target.substr(mark + 1) : "", '&')) {
    const size_t sign = pair.find('=');
    if (!pair.empty()) {
      arguments[std::string(pair.substr(0, sign))] =
          Json(sign != std::string_view::npos ? pair.substr(sign + 1) : "yes").text();
    }
  }
  return JsonField::parse(to_json(arguments), "request");
}

bool changes(const Route& route) {
  return route.work == kChange || route.work == kUpload;
}

bool takes(const Route& route, std::string_view method) {
  return std::ranges::count(split(route.methods, ','), method) > 0;
}

Response wrong_method(std::string_view path, std::string_view methods) {
  Response response = error_response(405, fmt::format("{} takes {}", path, methods));
  response.headers.emplace_back("Allow", methods);
  return response;
}

Response list_routes(const Call& call) {
  std::vector<std::string> listed;
  for (const Route& route : kRoutes) {
    for (const std::string_view method : split(route.methods, ',')) {
      listed.push_back(fmt::format("{} {}", method, route.path));
    }
  }
  return ok_response(Json::object({{"name", call.instrument.configurator.settings()->config.name},
                                   {"version", kProgramVersion},
                                   {"routes", listed}}));
}

}  // namespace

Api::Api(Instrument instrument)
    : instrument_(std::move(instrument)),
      gate_(instrument_),
      streams_(gate_, instrument_.outputs.get<stream::FeedOutput>().feed()),
      reading_store_(instrument_.folder.connect()),
      changing_store_(instrument_.folder.connect()) {}

bool Api::is_upload(std::string_view target) {
  const Route* route = std::ranges::find(kRoutes, path_of(target), &Route::path);
  return route != std::end(kRoutes) && route->work == kUpload;
}

Response Api::handle(Request request) {
  const std::string_view path = path_of(request.target);
  if (std::optional<Response> file = page_file(path)) {
    return request.method == "GET" || request.method == "HEAD" ? *file
                                                               : wrong_method(path, "GET, HEAD");
  }
  const Route* route = std::ranges::find(kRoutes, path, &Route::path);
  if (route == std::end(kRoutes)) {
    return error_response(404,
                          fmt::format("there is no route {}; GET /routes lists them", quote(path)));
  }
  if (!takes(*route, request.method)) {
    return wrong_method(path, route->methods);
  }
  if (route->work == kStream) {
    return streams_.open(std::move(request));
  }
  if (changes(*route) && may_be_forged(request)) {
    return error_response(403,
                          "another site's page may have sent this, and cannot change anything");
  }
  const bool is_empty = route->work != kUpload && trim(request.body).empty();
  const std::string body = trim(request.body).empty() ? "{}" : std::move(request.body);
  const auto job = std::make_shared<Job>(Job{*route, JsonField::parse(body, "request"), request});
  const bool may_be_anonymous = route->role == kViewer && !changes(*route);
  return gate_.check(
      request, job->query, may_be_anonymous, [this, job, is_empty](const Caller& caller) {
        job->caller = caller;
        if (caller.role < job->route.role) {
          return error_response(403, fmt::format("{} takes the role {}", job->route.path,
                                                 role_name(job->route.role)));
        }
        if (is_empty && !takes(job->route, "GET")) {
          return error_response(400, "the request is empty; expected a JSON object");
        }
        return dispatch(job);
      });
}

// Enel's clients know no route for it, so a login at the new address confirms too.
bool Api::confirms_network(const Job& job) const {
  const NetworkSettings network = instrument_.configurator.settings()->network;
  const std::string& address = job.request.peer.local_address;
  return !job.caller.user.empty() && job.route.run != confirm_config &&
         instrument_.configurator.time_to_confirm() &&
         (address == network.address4 || address == network.address6);
}

Response Api::dispatch(const std::shared_ptr<Job>& job) {
  const bool confirms = confirms_network(*job);
  if (!changes(job->route) && !confirms) {
    return read(job);
  }
  const auto run = [this, job, confirms]() -> Response {
    if (confirms) {
      instrument_.configurator.confirm_network(job->caller.user);
    }
    if (changes(job->route)) {
      const JsonField query =
          job->route.work == kUpload ? arguments_in(job->request.target) : job->query;
      return job->route.run({instrument_, changing_store_, query, job->caller, job->request});
    }
    return {.continuation = Continuation{Thread::kServing, std::bind_front(&Api::read, this, job)}};
  };
  return {.continuation = Continuation{Thread::kChanging, run}};
}

Response Api::read(const std::shared_ptr<Job>& job) {
  const auto make = [this, job] {
    return job->route.run({instrument_, reading_store_, job->query, job->caller, job->request});
  };
  if (job->route.work != kReadMuch) {
    return make();
  }
  return {.continuation = Continuation{Thread::kServingInTurn, [this, make] {
                                         return long_answers_.in_turn(make);
                                       }}};
}

}  // namespace sagitta::rest
