// Who is told of what; docs/alerts.md describes it.
#pragma once

#include <set>

#include "host/measure/events/event.hpp"
#include "host/settings/login.hpp"

namespace sagitta::alerts {

// Among a rule's kinds of event, this stands for the instrument's own alarms.
constexpr const char* kAlarm = "alarm";

struct Rule : Login {
  std::string url;
  bool is_mail = false;
  std::set<std::string> kinds;
  double below_percent = 100;
  double lasting_s = 0;
  std::string sealed_secret;
  std::string mail_from;
  std::vector<std::string> mail_to;
  bool encrypts = true;
  bool wants_weekly_report = false;

  bool operator==(const Rule&) const = default;

  bool chooses(const Event& event) const;

  // Rules with one destination share a queue. It is a digest, since a URL may hold a token.
  std::string destination() const;

  // The server, and for mail the recipients: what may be shown of the destination.
  std::string label() const;
};

struct AlertSettings {
  std::vector<Rule> rules;
  std::string page_url;
};

AlertSettings read_alert_settings(SettingReader& reader);

}  // namespace sagitta::alerts
