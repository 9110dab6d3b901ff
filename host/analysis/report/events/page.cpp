#include "host/analysis/report/events/page.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/analysis/report/html/parts.hpp"
#include "host/base/text.hpp"
#include "host/measure/events/sentence.hpp"
#include "host/settings/calibration.hpp"

namespace sagitta::report {
namespace {

// Empty for an event that the curve says nothing of. One that is still open may yet go beyond it.
std::string_view ride_through_of(const Event& event, const Curve& curve) {
  const bool is_judged = event.type == kDip || (event.type == kSwell && !curve.upper.empty());
  if (!is_judged || event.is_on_fourth_input()) {
    return "";
  }
  if (!curve.tolerates(event)) {
    return "beyond";
  }
  return event.open ? "undecided" : "within";
}

class EventPage {
 public:
  EventPage(Casebook& book, const TimeZone& zone, std::ostream& out)
      : book_(book), zone_(zone), out_(out) {
    book.each_record(
        [this](const CaseRecord& record) { ++(record.error.empty() ? records_ : failures_); });
    book.each_incident([this](const Incident& incident) {
      ++incidents_;
      book_.each_event(incident, false, [this](const CaseEvent& one) {
        ++events_;
        disturbances_.add(one.event);
      });
    });
  }

  void write(const std::string& title, const Config& config) {
    std::vector<std::string> notes{
        fmt::format("Times are in the zone {}. A file that states no offset is taken to be in UTC.",
                    zone_.name)};
    if (const std::string calibration = describe_calibration(config); !calibration.empty()) {
      notes.push_back(fmt::format("The calibration in force is {}.", calibration));
    }
    out_ << begin_page(title)
         << fmt::format("<h1>{}</h1><p>{} in {}, from {}.{}</p>", escape_html(title),
                        counted(events_, "event"), counted(incidents_, "incident"),
                        counted(records_, "recording"),
                        failures_ > 0 ? fmt::format(" {} could not be measured; see the end.",
                                                    counted(failures_, "more file"))
                                      : "")
         << list_of_notes(config.site, notes);
    if (events_ > 0) {
      write_table();
      out_ << "<h2>Ride-through</h2>" << ride_through_figures(disturbances_);
      book_.each_incident(std::bind_front(&EventPage::write_incident, this));
    }
    write_records();
    out_ << end_page(
        "Depths and durations follow IEC 61000-4-30. Causes, types and distances are estimates "
        "from the waveforms.");
  }

 private:
  // A recording without a date has only its own seconds.
  std::string time_of(Utc time) const {
    if (!CaseRecord{.name = "", .start = time}.is_dated()) {
      return fmt::format("{:.3f} s", to_seconds(time - Utc()));
    }
    std::string text = zone_.format(time).substr(0, sizeof "2026-01-01T00:00:00.00");
    std::ranges::replace(text, 'T', ' ');
    return text;
  }

  static std::string place_of(const CaseEvent& one) {
    return escape_html(one.station.empty() ? one.record
                                           : fmt::format("{} ({})", one.station, one.record));
  }

  void write_table() {
    std::string head =
        R"(<tr><th>Incident</th><th class="words">Time</th><th class="words">Event</th>)";
    for (const Curve& curve : kCurves) {
      head += fmt::format("<th>{}</th>", curve.name);
    }
    out_ << "<h2>Events</h2>" << begin_table(head + "</tr>", "events");
    book_.each_incident([this](const Incident& incident) {
      book_.each_event(incident, false, [&](const CaseEvent& one) {
        out_ << fmt::format(
            R"(<tr><td>{}</td><td class="words">{}</td><td class="sentence">{}.{}</td>)",
            incident.number, time_of(one.event.start), escape_html(one.sentence),
            records_ > 1 ? "<br><small>" + place_of(one) + "</small>" : "");
        for (const Curve& curve : kCurves) {
          const std::string_view verdict = ride_through_of(one.event, curve);
          out_ << fmt::format(R"(<td class="{}">{}</td>)", verdict == "beyond" ? "fail" : "",
                              verdict);
        }
        out_ << "</tr>\n";
      });
    });
    out_ << kEndOfTable;
  }

  void write_stages(const std::vector<DipStage>& stages) {
    std::string rows;
    for (const DipStage& stage : stages) {
      std::vector<std::string> phases(stage.phases.size());
      std::ranges::transform(stage.phases, phases.begin(), conductors_of);
      rows += fmt::format(
          "<tr><td>{}</td><td>{:.0f} ms</td><td>{:.0f} ms</td><td>{:.1f} %</td><td>{}</td></tr>",
          stage.kind, 1000 * stage.offset_s, 1000 * stage.duration_s, stage.magnitude,
          fmt::join(phases, ", "));
    }
    out_ << table("<tr><th>Stage</th><th>From</th><th>For</th><th>Lowest</th><th>Phases</th></tr>",
                  rows);
  }

  void write_incident(const Incident& incident) {
    out_ << fmt::format("<h2>Incident {}: {}</h2>", incident.number,
                        time_of(incident.chief.event.start));
    book_.each_event(incident, true, [this](const CaseEvent& one) {
      const Explanation explanation = one.event.explanation.value_or(Explanation());
      std::vector<std::string> facts{place_of(one), time_of(one.event.start)};
      if (explanation.phase_jump_deg) {
        facts.push_back(fmt::format("phase jump {:.1f}°", *explanation.phase_jump_deg + 0.0));
      }
      for (const std::string_view flaw : {kInfoClipped, kInfoDataMissing}) {
        if (one.event.has(flaw)) {
          facts.emplace_back(flaw);
        }
      }
      out_ << fmt::format(R"(<article><h3>{}</h3><p class="facts">{}.</p>)",
                          escape_html(one.sentence), fmt::join(facts, "; "));
      if (explanation.stages.size() > 1) {
        write_stages(explanation.stages);
      }
      out_ << one.figures << "</article>\n";
    });
  }

  void write_records() {
    out_ << "<h2>Recordings</h2>"
         << begin_table(R"(<tr><th>File</th><th class="words">Notes</th></tr>)", "files");
    book_.each_record([this](const CaseRecord& record) {
      std::string notes =
          fmt::format(R"(<span class="fail">Not measured:</span> {})", escape_html(record.error));
      if (record.error.empty()) {
        notes = fmt::format("{:.3f} s from {}.", to_seconds(record.end - record.start),
                            time_of(record.start));
        for (const std::string_view line : split(record.notes, '\n')) {
          notes += line.empty() ? "" : fmt::format(" {}.", escape_html(line));
        }
      }
      out_ << fmt::format(R"(<tr><td class="sentence">{}</td><td class="sentence">{}</td></tr>)"
                          "\n",
                          escape_html(record.name), notes);
    });
    out_ << kEndOfTable;
  }

  Casebook& book_;
  const TimeZone& zone_;
  std::ostream& out_;
  int64_t records_ = 0;
  int64_t failures_ = 0;
  int64_t incidents_ = 0;
  int64_t events_ = 0;
  Disturbances disturbances_;
};

std::string cell_of(const std::optional<double>& value) {
  return value ? fmt::format("{:g}", *value) : "";
}

}  // namespace

void write_event_page(Casebook& book, const std::string& title, const Config& config,
                      const TimeZone& zone, std::ostream& out) {
  EventPage(book, zone, out).write(title, config);
}

// The mark of the byte order tells a spreadsheet that the text is UTF-8.
void write_event_table(Casebook& book, std::ostream& out) {
  out << "\xEF\xBB\xBFincident,file,station,start,type,duration_s,magnitude,phases,open,cause,"
         "fault_type,"
         "current_a,clearing_s,distance_km,phase_jump_deg,itic,semi_f47,sentence\r\n";
  book.each_incident([&](const Incident& incident) {
    book.each_event(incident, false, [&](const CaseEvent& one) {
      const Event& event = one.event;
      const Explanation explanation = event.explanation.value_or(Explanation{""});
      const GridFault fault = explanation.fault.value_or(GridFault());
      std::vector<std::string> phases(event.phases.size());
      std::ranges::transform(event.phases, phases.begin(), &PhaseEvent::phase);
      out << fmt::format("{},{},{},{},{},{:.6f},{:.3f},{},{:d},", incident.number,
                         csv_cell(one.record), csv_cell(one.station),
                         format_microseconds(event.start), event.type,
                         to_seconds(event.end - event.start), event.magnitude,
                         fmt::join(phases, " "), event.open)
          << fmt::format("{},{},{},{},{},{},{},{},{}\r\n", explanation.cause, fault.type,
                         cell_of(fault.current_a), cell_of(fault.clearing_s),
                         cell_of(fault.distance_km), cell_of(explanation.phase_jump_deg),
                         ride_through_of(event, kCurves[0]), ride_through_of(event, kCurves[1]),
                         csv_cell(one.sentence));
    });
  });
}

}  // namespace sagitta::report
