#include "host/analysis/report/assessment.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/analysis/report/html/page.hpp"
#include "host/analysis/report/json.hpp"
#include "host/analysis/report/limit_check.hpp"
#include "host/base/input_error.hpp"
#include "host/settings/calibration.hpp"
#include "host/storage/store/chronology.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/intervals.hpp"
#include "host/storage/store/setups.hpp"
#include "host/storage/store/short_time.hpp"

namespace sagitta::report {
namespace {

using std::chrono::weeks;

bool is_judged_alike(const Setup& one, const Setup& other) {
  const auto terms = [](const Setup& setup) {
    const std::vector<uint32_t> lanes = setup.event_lanes();
    std::vector<double> nominals(lanes.size());
    std::ranges::transform(lanes, nominals.begin(),
                           [&](uint32_t lane) { return setup.nominal(lane); });
    return std::tuple(lanes, nominals, setup.grid.nominal_frequency, setup.is_simulated);
  };
  return terms(one) == terms(other);
}

// The period begins at the last change of the voltages that are judged, or of their nominal values.
void choose_setup(Database& store, Report& report) {
  std::optional<Utc> alike_since;
  std::string later_calibration;
  for (const int64_t id : setups_begun_before(store, report.end)) {
    const Setup setup = load_setup(store, id);
    const std::string calibration = describe_calibration(setup.config);
    if (!alike_since) {
      report.setup = setup;
    } else if (!is_judged_alike(setup, report.setup)) {
      report.start = *alike_since;
      report.notes.push_back(
          fmt::format("The nominal values or the wiring changed at {}, so the period begins there.",
                      local_time(report.start, report.zone)));
      return;
    } else if (calibration != later_calibration) {
      report.notes.push_back(fmt::format("Until {}, the calibration was {}.",
                                         local_time(*alike_since, report.zone),
                                         calibration.empty() ? "none" : calibration));
    }
    for (const std::string& note : setup.import_notes) {
      if (std::ranges::count(report.notes, note) == 0) {
        report.notes.push_back(note);
      }
    }
    later_calibration = calibration;
    alike_since = setup.start;
    if (setup.start <= report.start) {
      return;
    }
  }
}

void add_notes(Report& report, const Terms& terms) {
  const Setup& setup = report.setup;
  const auto note = [&report](bool applies, std::string text) {
    if (applies) {
      report.notes.push_back(std::move(text));
    }
  };
  const bool has_en = report.is_by_en50160();
  const bool has_currents = report.is_by(Standard::kIeee519) && !setup.phase_currents().empty();
  note(setup.is_simulated, "The data are simulated.");
  const std::string calibration = describe_calibration(setup.config);
  note(!calibration.empty(), fmt::format("The calibration in force is {}.", calibration));
  note(report.end - report.start < weeks(1),
       "The period is shorter than the week that the standards ask for.");
  note(!setup.config.voltage_level && !setup.grid.voltage_level(),
       "The nominal voltage looks like a transformer's secondary, and is judged as low voltage.");
  note(has_en && level_of(setup) != VoltageLevel::kLow && has_neutral(setup.grid.wiring),
       "EN 50160 means line-to-line voltages at this level; these are line to neutral.");
  note(has_en && level_of(setup) == VoltageLevel::kExtraHigh,
       "EN 50160 ends at 150 kV; its limits for high voltage are used.");
  for (const uint32_t lane : setup.event_lanes()) {
    note(setup.nominal(lane) != setup.grid.nominal_voltage,
         fmt::format("The high leg, {}, is judged against its own nominal voltage of {:.4g} V.",
                     kLaneNames.at(lane).phase, setup.nominal(lane)));
  }
  note(setup.front_end.bandwidth_hz <= kHighestJudgedOrder * setup.grid.nominal_frequency,
       fmt::format("The recording holds frequencies only below {:.0f} Hz. Higher harmonics are not "
                   "judged, and THD and TDD lack them, so that both may be too low.",
                   setup.front_end.bandwidth_hz));
  note(report.is_by(Standard::kIeee1453) || report.is_by(Standard::kIecFlicker),
       "The flicker is that of the whole site, not the emission of one installation.");
  note(report.is_by(Standard::kAnsiC84),
       "ANSI C84.1 gives no share of time for range A; 95 % on each side is this report's choice. "
       "The ranges are those of service voltages, up to 34.5 kV.");
  note(has_en && terms.is_island, "The frequency is judged as that of an island.");
  note(has_currents, fmt::format("Currents are in percent of {:.6g} A, {}.",
                                 setup.config.demand_current.value_or(setup.grid.nominal_current),
                                 setup.config.demand_current
                                     ? "the maximum demand current"
                                     : "the nominal current, for want of a demand current"));
  note(has_currents, terms.short_circuit_ratio
                         ? fmt::format("Isc/IL is {:.6g}.", *terms.short_circuit_ratio)
                         : "Isc/IL is not given, so the strictest limits for currents apply.");
}

// Less than a week of results is covered whole, also what lies outside the 10 min intervals: all
// that a short recording has does. Results from `horizon` on do not count.
std::pair<Utc, Utc> period_of(Database& store, const Setup& present, const Order& order,
                              Utc horizon) {
  const Utc oldest = first_start_from(store, Utc::min()).value_or(present.start);
  const Utc first = std::min(present.start, oldest);
  const Utc last = last_end(store, Period::k10Minutes, horizon)
                       .value_or(present.start < horizon ? present.start : first);
  Utc newest = last;
  for (const std::optional<Utc> end :
       {order.measured_until < horizon ? order.measured_until : std::nullopt,
        last_end(store, Period::k150Cycles, horizon), last_end(store, Period::k10Seconds, horizon),
        last_short_time_end(store, horizon), last_event_end(store, horizon)}) {
    newest = std::max(newest, end.value_or(newest));
  }
  if (!order.end && newest - first < weeks(1)) {
    const Utc start = order.start.value_or(first);
    return {start, std::max(start, newest)};
  }
  const Utc end = order.end.value_or(std::max(last, order.start.value_or(last)));
  return {order.start.value_or(end - weeks(1)), end};
}

Report begin_report(Database& store, const Setup& present, const Order& order) {
  // Files are imported in any order, so their order says nothing about the clock.
  const bool trusts_dates = order.start || order.end || present.origin != Origin::kMeasured;
  const std::optional<Utc> doubtful = trusts_dates ? std::nullopt : start_of_doubtful_dates(store);
  const auto [start, end] = period_of(store, present, order, doubtful.value_or(Utc::max()));
  Report report{present,   start, end, order.standards, order.terms.short_circuit_ratio.has_value(),
                order.zone};
  if (report.end < report.start) {
    throw InputError("the report's end lies before its start");
  }
  if (report.start < report.end - Order::kLongestPeriod) {
    throw InputError("a report covers at most {} weeks", Order::kLongestPeriod.count());
  }
  report.notes = order.notes;
  choose_setup(store, report);
  Config& config = report.setup.config;
  config.voltage_level = order.level ? order.level : config.voltage_level;
  config.demand_current = order.demand_current ? order.demand_current : config.demand_current;
  add_notes(report, order.terms);
  if (doubtful) {
    report.notes.push_back(fmt::format(
        "The results dated {} or later are left out, since the clock seems to have been wrong. "
        "Give a start and an end to judge them.",
        local_time(*doubtful, report.zone)));
  }

  const bool lacks_10_s_values =
      report.setup.origin == Origin::kOtherFiles &&
      load_intervals(store, {report.start, report.end, Period::k10Seconds}, {}, 1).empty();
  std::vector<std::string> switched_off;
  for (Rule& rule : rules_for(report.setup, order.terms)) {
    if (!report.is_by(rule.standard)) {
      continue;
    }
    if (rule.period == Period::k10Seconds && lacks_10_s_values) {
      rule.period = Period::k10Minutes;
    }
    if (rule.limit) {
      report.findings.push_back({rule, *rule.limit});
    } else if (rule.is_changed && std::ranges::count(switched_off, rule.key) == 0) {
      switched_off.push_back(rule.key);
    }
  }
  if (!switched_off.empty()) {
    report.notes.push_back(
        fmt::format("These limits were switched off: {}.", fmt::join(switched_off, ", ")));
  }
  if (lacks_10_s_values && report.is_by_en50160()) {
    report.notes.emplace_back(
        "The files have no 10 s values of the frequency. It passes only if each interval's minimum "
        "and maximum do, and fails only if its averages do.");
  }
  const auto is_changed = [](const Finding& finding) {
    return finding.rule.is_changed;
  };
  if (std::ranges::any_of(report.findings, is_changed)) {
    report.notes.emplace_back("Limits marked * are the user's, not the standard's.");
  }
  if (std::ranges::any_of(report.findings, &Finding::is_recalled)) {
    report.notes.emplace_back(
        "Limits marked † are recalled, and no public source has confirmed them.");
  }
  return report;
}

class Assessment {
 public:
  Assessment(Database& store, const Setup& present, const Order& order)
      : store_(store),
        format_(order.format),
        report_(begin_report(store, present, order)),
        events_(store, report_.start, report_.end) {
    for (Finding& finding : report_.findings) {
      waiting_[{finding.rule.period, finding.rule.span}].push_back(&finding);
    }
  }

  bool operator()(std::string& out) {
    if (judge_limits() || count_events()) {
      return true;
    }
    out += format_ == Format::kJson ? to_json(report_) + '\n' : to_html(report_);
    return false;
  }

 private:
  bool judge_limits() {
    if (!check_ && !waiting_.empty()) {
      check_.emplace(store_, report_, waiting_.extract(waiting_.begin()).mapped());
    }
    if (check_ && !check_->step()) {
      check_.reset();
    }
    return check_ || !waiting_.empty();
  }

  // An event belongs to the period in which it began.
  bool count_events() {
    constexpr int kEventsAtOnce = 100;
    for (int taken = 0; taken < kEventsAtOnce; ++taken) {
      const std::optional<Event> event = events_.next();
      if (!event) {
        return false;
      }
      if (event->start >= report_.start && event->start < report_.end) {
        report_.disturbances.add(*event);
      }
    }
    return true;
  }

  Database& store_;
  Format format_;
  Report report_;
  EventCursor events_;
  std::map<std::pair<Period, Span>, std::vector<Finding*>> waiting_;
  std::optional<LimitCheck> check_;
};

}  // namespace

TextSource assess(Database& store, const Setup& present, const Order& order) {
  return [assessment = std::make_shared<Assessment>(store, present, order)](std::string& out) {
    return (*assessment)(out);
  };
}

}  // namespace sagitta::report
