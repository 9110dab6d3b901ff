#include "host/outputs/alerts/alert.hpp"

#include "host/measure/events/sentence.hpp"
#include "host/storage/query/lists.hpp"

namespace sagitta::alerts {
namespace {

Json alert_of(const std::string& kind, Utc time, const std::string& sentence,
              const std::string& subject) {
  return Json::object({{"id", make_id(kind + subject, time)},
                       {"kind", kind},
                       {"time", format_microseconds(time)},
                       {"sentence", sentence}});
}

}  // namespace

Json event_alert(const Event& event) {
  return alert_of(kEventKind, event.start, sentence_of(event),
                  event.id + (event.open ? " open" : ""))
      .add("event", event_json(event));
}

Json alarm_alert(const std::string& cause, bool is_over, Utc time) {
  return alert_of(is_over ? "alarm over" : "alarm", time,
                  (is_over ? "The alarm is over: " : "Alarm: ") + cause, cause);
}

Json test_alert(const std::string& user, Utc time) {
  return alert_of("test", time, "A test of alerts, sent by " + user, "");
}

Json report_alert(Utc start, Utc end) {
  return alert_of(kReportKind, end, "The weekly report", "").add("start", format_seconds(start));
}

}  // namespace sagitta::alerts
