#include <fmt/format.h>

#include <cmath>

#include "app/analysis.hpp"
#include "host/base/text.hpp"
#include "host/measure/events/sentence.hpp"
#include "host/measure/quantities/catalogue.hpp"
#include "host/storage/store/events.hpp"

namespace sagitta::app {
namespace {

std::string six_digits(double value) {
  const int whole_digits =
      std::abs(value) < 1 ? 1 : static_cast<int>(std::log10(std::abs(value))) + 1;
  return fmt::format("{:.{}f}", value, std::max(0, 6 - whole_digits));
}

void print_summary(const Summary& summary, std::ostream& out) {
  constexpr std::string_view kRow = "{:<16} {:>12} {:>12} {:>12}  {}\n";
  out << '\n' << fmt::format(kRow, "quantity", "minimum", "average", "maximum", "unit");
  for (const Quantity& quantity : catalogue()) {
    const auto value = [&](const char* suffix) {
      return summary.values[variable_index(quantity.code + suffix)];
    };
    if (quantity.is_main && !std::isnan(value("_avg"))) {
      out << fmt::format(kRow, quantity.code, six_digits(value("_min")), six_digits(value("_avg")),
                         six_digits(value("_max")), quantity.unit);
    }
  }
  for (const Flow flow : kFlows) {
    const Quantity& energy = catalogue()[quantity_index(energy_code(flow, kTotal))];
    if (const double sum = summary.values[variable_index(energy.code + "_sum")]; sum > 0) {
      out << fmt::format("{:<29} {:>12} {:>12}  {}\n", energy.code, six_digits(sum), "",
                         energy.unit);
    }
  }
  if (summary.values[variable_index(kFlaggedCode)] != 0) {
    out << "Flagged: these values include a dip, a swell, an interruption or a flaw in the data.\n";
  }
}

std::string extreme(const Event& event) {
  const bool is_flicker = event.type == kOverPst || event.type == kOverPlt;
  return is_flicker ? fmt::format("{:.2f}  ", event.magnitude)
                    : fmt::format("{:.1f} %", event.magnitude);
}

void print_explanation(const Event& event, std::ostream& out) {
  if (!event.explanation) {
    return;
  }
  out << fmt::format("  {}.\n", sentence_of(event));
  const std::vector<DipStage>& stages = event.explanation->stages;
  for (const DipStage& stage : stages.size() > 1 ? stages : std::vector<DipStage>()) {
    out << fmt::format("  {:<12} {:>+8.3f} {:>10.3f} {:>6.1f} %  {}\n", stage.kind, stage.offset_s,
                       stage.duration_s, stage.magnitude, fmt::join(stage.phases, " "));
  }
}

void print_events(const Analysis& analysis, std::ostream& out) {
  EventCursor events(analysis.store, Utc::min(), Utc::max());
  std::optional<Event> event = events.next();
  out << (event ? "\nevent            at (s)  lasts (s)  extreme  phases\n" : "\nNo events.\n");
  for (; event; event = events.next()) {
    std::vector<std::string> notes;
    for (const PhaseEvent& part : event->phases) {
      notes.push_back(part.phase);
    }
    if (!event->info.empty()) {
      notes.push_back(fmt::format("({})", fmt::join(event->info, ", ")));
    }
    if (event->open) {
      notes.emplace_back("(still open)");
    }
    out << fmt::format("{:<14} {:>8.3f} {:>10.3f} {:>8}  {}\n", event->type,
                       to_seconds(event->start - analysis.signal.setup.start),
                       to_seconds(event->end - event->start), extreme(*event),
                       fmt::join(notes, " "));
    print_explanation(*event, out);
  }
}

void print_heading(const Analysis& analysis, std::ostream& out) {
  const Setup& setup = analysis.signal.setup;
  out << fmt::format("{:.3f} s from {}, {}, nominal {} and {} Hz\n",
                     to_seconds(analysis.summary.end - setup.start),
                     format_microseconds(setup.start), wiring_name(setup.grid.wiring),
                     describe_nominal_voltage(setup.grid), setup.grid.nominal_frequency);
}

}  // namespace

void print_briefly(const Analysis& analysis, const std::string& name, std::ostream& out) {
  print_heading(analysis, out << name << ": ");
  for (const std::string& warning : analysis.warnings) {
    out << fmt::format("  warning: {}\n", printable(warning));
  }
  for (EventCursor events(analysis.store, Utc::min(), Utc::max());
       const std::optional<Event> event = events.next();) {
    out << fmt::format("  {:>8.3f} s  {}.\n",
                       to_seconds(event->start - analysis.signal.setup.start), sentence_of(*event));
  }
}

void print_text(const Analysis& analysis, std::ostream& out) {
  print_heading(analysis, out);
  print_summary(analysis.summary, out);
  print_events(analysis, out);
}

}  // namespace sagitta::app
