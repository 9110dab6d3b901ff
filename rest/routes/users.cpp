#include "host/base/text.hpp"
#include "rest/routes/routes.hpp"

namespace sagitta::rest {

Response show_caller(const Call& call) {
  const Caller& caller = call.caller;
  return ok_response(Json::object({{"user", caller.user.empty() ? Json() : Json(caller.user)},
                                   {"role", role_name(caller.role)}}));
}

// A cookie cannot get itself a successor, or it would never expire.
Response log_in(const Call& call) {
  const Accounts::ByName accounts = Accounts(call.instrument.secrets).all();
  const auto account = accounts.find(call.caller.user);
  if (call.caller.is_by_cookie || account == accounts.end()) {
    return error_response(403, R"(a login takes "username" and "password")");
  }
  Response response = show_caller(call);
  response.headers.emplace_back(
      "Set-Cookie", call.instrument.sessions->begin(call.request, account->first, account->second,
                                                    steady_clock()));
  return response;
}

Response log_out(const Call& call) {
  Response response = ok_response();
  response.headers.emplace_back("Set-Cookie", call.instrument.sessions->end(call.request));
  return response;
}

Response list_users(const Call& call) {
  Json users = Json::array();
  for (const auto& [name, account] : Accounts(call.instrument.secrets).all()) {
    users.append(Json::object({{"user", name}, {"role", role_name(account.role)}}));
  }
  return json_response(users);
}

Response set_user(const Call& call) {
  const std::string name = call.query.at("user").text();
  const auto role = call.query.find("role");
  if (call.caller.role != Role::kAdmin && (role || to_lower(name) != call.caller.user)) {
    return error_response(403, "anything but one's own password takes the role admin");
  }
  call.query.allow_only({"user", "role", "new password", "username", "password"});
  std::optional<std::string> password;
  if (const auto field = call.query.find("new password")) {
    if (call.caller.is_by_cookie && to_lower(trim(name)) == call.caller.user) {
      return error_response(403, "changing one's own password takes the present one");
    }
    Accounts::check_password(password.emplace(field->text()));
  }
  const std::string change =
      Accounts(call.instrument.secrets)
          .set(name, role ? std::optional(parse_role(role->text())) : std::nullopt, password);
  call.note("user changed", change, "in force");
  return ok_response();
}

Response delete_user(const Call& call) {
  call.note("user changed", Accounts(call.instrument.secrets).remove(call.query.at("user").text()),
            "in force");
  return ok_response();
}

}  // namespace sagitta::rest
