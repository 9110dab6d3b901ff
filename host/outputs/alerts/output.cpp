#include "host/outputs/alerts/output.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/text.hpp"
#include "host/outputs/alerts/alert.hpp"
#include "host/outputs/alerts/delivery.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/state.hpp"

namespace sagitta::alerts {
namespace {

using namespace std::chrono_literals;

// So many messages may go out in a row, and then one for each pause. What waits goes as one digest.
constexpr double kBurst = 5;
constexpr Duration kPauseInAStorm = 30s;
constexpr int64_t kMostInDigest = 500;

constexpr Duration kLongestRetryPause = 5min;
constexpr Duration kOpenBeforeTold = 10s;

// The first rule of each destination that wants it.
std::vector<const Rule*> first_rules(const std::vector<Rule>& rules,
                                     const std::function<bool(const Rule&)>& wants) {
  std::vector<const Rule*> chosen;
  std::set<std::string> seen;
  for (const Rule& rule : rules) {
    if (wants(rule) && seen.insert(rule.destination()).second) {
      chosen.push_back(&rule);
    }
  }
  return chosen;
}

bool any_rule(const Rule& /*rule*/) {
  return true;
}

// Monday's midnight at or before the time, in the zone.
Utc start_of_week(Utc time, const TimeZone& zone) {
  const auto day = std::chrono::floor<std::chrono::days>(time + zone.offset_at(time));
  const Utc monday = day - (std::chrono::weekday(day) - std::chrono::Monday);
  return monday - zone.offset_at(monday - zone.offset_at(monday));
}

}  // namespace

OutputKind output_kind() {
  return {.name = "alerts",
          .make = make_output<AlertOutput>,
          .pause = 200ms,
          .read_settings = read_alert_settings};
}

void AlertOutput::on_storing_event(Database& store, const Event& event) {
  const std::shared_ptr<const Settings> settings = context_.settings();
  const auto wants = [&](const Rule& rule) {
    return !event.open && rule.chooses(event);
  };
  for (const Rule* rule : first_rules(settings->of<AlertSettings>().rules, wants)) {
    dropped_ += enqueue(store, rule->destination(), event_alert(event)) ? 0 : 1;
  }
}

void AlertOutput::send_test(Database& store, const std::string& user) {
  const std::shared_ptr<const Settings> settings = context_.settings();
  for (const Rule* rule : first_rules(settings->of<AlertSettings>().rules, any_rule)) {
    enqueue(store, rule->destination(), test_alert(user, wall_clock()));
  }
  hurries_ = true;
}

void AlertOutput::add_for(const std::vector<Rule>& rules,
                          const std::function<bool(const Rule&)>& wants, const Json& alert) {
  for (const Rule* rule : first_rules(rules, wants)) {
    queue_.add(rule->destination(), alert);
  }
}

void AlertOutput::watch_alarms(const std::vector<Rule>& rules, const InstrumentState& state) {
  const auto wants = [](const Rule& rule) {
    return rule.kinds.contains(kAlarm);
  };
  std::map<std::string, std::string> present;
  for (const std::string& cause :
       std::ranges::any_of(rules, wants) ? state.causes_of_alarm() : std::vector<std::string>()) {
    present.emplace(without_digits(cause), cause);
  }
  for (const auto& [gist, cause] : alarms_) {
    if (!present.contains(gist)) {
      add_for(rules, wants, alarm_alert(cause, /*is_over=*/true, state.now));
    }
  }
  for (const auto& [gist, cause] : present) {
    if (!alarms_.contains(gist)) {
      add_for(rules, wants, alarm_alert(cause, /*is_over=*/false, state.now));
    }
  }
  alarms_ = std::move(present);
}

// An interruption must not be told only when it is over.
void AlertOutput::watch_open_events(const std::vector<Rule>& rules, Utc now) {
  std::set<std::pair<std::string, std::string>> still_open;
  for (const std::string& id : open_events_begun_before(queue_.store(), now - kOpenBeforeTold)) {
    std::optional<Event> event = load_event(queue_.store(), id);
    if (!event || !event->open) {
      continue;
    }
    event->end = now;
    for (const Rule* rule :
         first_rules(rules, [&](const Rule& one) { return one.chooses(*event); })) {
      if (!told_open_.contains(*still_open.emplace(id, rule->destination()).first)) {
        queue_.add(rule->destination(), event_alert(*event));
      }
    }
  }
  told_open_ = std::move(still_open);
}

// The week's last interval is stored some seconds after midnight.
void AlertOutput::watch_week(const Settings& settings, Utc now) {
  constexpr std::string_view kState = "last weekly report";
  const std::vector<Rule>& rules = settings.of<AlertSettings>().rules;
  if (std::ranges::none_of(rules, &Rule::wants_weekly_report)) {
    if (load_state(queue_.store(), kState)) {
      erase_state(queue_.store(), kState);
    }
    return;
  }
  const Utc week = start_of_week(now - 1min, settings.zone);
  const std::optional<Utc> last = parse_iso_time(load_state(queue_.store(), kState).value_or(""));
  if (last != week) {
    Transaction transaction(queue_.store());
    if (last && *last < week) {
      add_for(rules, &Rule::wants_weekly_report,
              report_alert(start_of_week(week - 24h, settings.zone), week));
    }
    save_state(queue_.store(), kState, format_seconds(week));
    transaction.commit();
  }
}

void AlertOutput::work(const std::stop_token& stop) {
  const std::shared_ptr<const Settings> settings = context_.settings();
  const std::vector<Rule>& rules = settings->of<AlertSettings>().rules;
  const InstrumentState state = context_.state();
  const bool hurries = hurries_.exchange(false);
  watch_alarms(rules, state);
  std::vector<std::string> destinations;
  for (const Rule* rule : first_rules(rules, any_rule)) {
    destinations.push_back(rule->destination());
    serve(*rule, *settings, hurries, stop);
  }
  if (destinations != destinations_) {
    if (const int64_t count = queue_.keep_only(destinations); count > 0) {
      context_.note({Severity::kWarning, "alerts dropped", "their destination is no longer set",
                     fmt::format("{} alerts are not sent", count)});
    }
    destinations_ = destinations;
  }
  if (dropped_ > 0 && steady_clock() >= next_note_of_drops_) {
    next_note_of_drops_ = steady_clock() + 1h;
    context_.note({Severity::kWarning, "alerts dropped",
                   fmt::format("{} were waiting", kMostQueued),
                   fmt::format("the oldest {} are not sent", dropped_.exchange(0))});
  }
  if (!rules.empty() && state.window != nullptr) {
    watch_open_events(rules, state.window->end);
    watch_week(*settings, state.window->end);
  }
}

void AlertOutput::serve(const Rule& rule, const Settings& settings, bool hurries,
                        const std::stop_token& stop) {
  const std::string destination = rule.destination();
  Progress progress = progress_of(rule);
  const Duration now = steady_clock();
  progress.allowance =
      std::min(kBurst, progress.allowance +
                           (to_seconds(now - progress.counted_at) / to_seconds(kPauseInAStorm)));
  progress.counted_at = now;
  const int64_t waiting = queue_.count(destination);
  if (waiting == 0 || stop.stop_requested() ||
      (!hurries && (now < progress.next_try || progress.allowance < 1))) {
    return;
  }
  const Queue::Batch batch = queue_.oldest(
      destination, static_cast<double>(waiting) > progress.allowance ? kMostInDigest : 1);
  try {
    deliver(Message(batch.alerts, settings), rule, context_, queue_.store(), stop);
    queue_.remove(destination, batch);
    if (progress.failure) {
      context_.note({Severity::kInfo, "alerts resumed", rule.label(),
                     fmt::format("{} were waiting", waiting)});
    }
    progress = {std::max(progress.allowance - 1, 0.0), now, {}, {}, wall_clock(), std::nullopt};
  } catch (const std::runtime_error& error) {
    if (!progress.failure && !stop.stop_requested()) {
      context_.note({Severity::kWarning, "alert failed", rule.label() + ": " + error.what(),
                     "the alerts wait, and are tried again"});
    }
    progress.failure = error.what();
    progress.pause = std::clamp<Duration>(2 * progress.pause, 1s, kLongestRetryPause);
    progress.next_try = steady_clock() + progress.pause;
  }
  const std::scoped_lock lock(mutex_);
  progress_[destination] = progress;
}

AlertOutput::Progress AlertOutput::progress_of(const Rule& rule) const {
  const std::scoped_lock lock(mutex_);
  const auto found = progress_.find(rule.destination());
  return found != progress_.end() ? found->second
                                  : Progress{kBurst, steady_clock(), {}, {}, {}, {}};
}

Json AlertOutput::state(Database& store) const {
  const std::shared_ptr<const Settings> settings = context_.settings();
  Json rules = Json::array();
  for (const Rule& rule : settings->of<AlertSettings>().rules) {
    const Progress progress = progress_of(rule);
    rules.append(Json::object({{"to", rule.label()},
                               {"queued", count_queued(store, rule.destination())},
                               {"last_success", time_or_null(progress.last_success)},
                               {"error", progress.failure}}));
  }
  return rules;
}

std::vector<Gauge> AlertOutput::gauges(Database& store) const {
  const std::shared_ptr<const Settings> settings = context_.settings();
  const std::vector<const Rule*> rules = first_rules(settings->of<AlertSettings>().rules, any_rule);
  int64_t queued = 0;
  for (const Rule* rule : rules) {
    queued += count_queued(store, rule->destination());
  }
  return rules.empty()
             ? std::vector<Gauge>()
             : std::vector<Gauge>{{"alerts_queued", "Alerts that have yet to be delivered.",
                                   static_cast<double>(queued)}};
}

}  // namespace sagitta::alerts
