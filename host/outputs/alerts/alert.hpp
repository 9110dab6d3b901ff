// One alert, as the JSON that the queue keeps and a webhook gets.
#pragma once

#include "host/base/json_value.hpp"
#include "host/measure/events/event.hpp"

namespace sagitta::alerts {

constexpr const char* kEventKind = "event";
constexpr const char* kReportKind = "report";

Json event_alert(const Event& event);
Json alarm_alert(const std::string& cause, bool is_over, Utc time);
Json test_alert(const std::string& user, Utc time);

// The report itself is made when it is sent.
Json report_alert(Utc start, Utc end);

}  // namespace sagitta::alerts
