#include <fmt/format.h>

#include <cmath>

#include "app/analysis.hpp"
#include "host/measurement/catalogue.hpp"
#include "host/store/events.hpp"

namespace sagitta::app {
namespace {

std::string six_digits(double value) {
  const int whole_digits =
      std::abs(value) < 1 ? 1 : static_cast<int>(std::log10(std::abs(value))) + 1;
  return fmt::format("{:.{}f}", value, std::max(0, 6 - whole_digits));
}

void print_summary(const Summary& summary, std::ostream& out) {
  constexpr std::string_view kRow = "{:<10} {:>12} {:>12} {:>12}  {}\n";
  out << '\n' << fmt::format(kRow, "quantity", "minimum", "average", "maximum", "unit");
  for (size_t index = 0; index < catalogue().size(); ++index) {
    const Quantity& quantity = catalogue()[index];
    const float* values = &summary.values[kStatistics.size() * index];
    if (!std::isnan(values[0]) && quantity.code.find("_harm_") == std::string::npos) {
      out << fmt::format(kRow, quantity.code, six_digits(values[0]), six_digits(values[1]),
                         six_digits(values[2]), quantity.unit);
    }
  }
}

void print_events(const Analysis& analysis, std::ostream& out) {
  EventCursor events(analysis.store, Utc::min(), Utc::max());
  std::optional<Event> event = events.next();
  out << (event ? "\nevent          at (s)  lasts (s)  extreme  phases\n" : "\nNo events.\n");
  for (; event; event = events.next()) {
    std::vector<std::string> notes;
    for (const PhaseEvent& part : event->phases) {
      notes.push_back(part.phase);
    }
    for (const std::string& info : event->info) {
      notes.push_back('(' + info + ')');
    }
    if (event->open) {
      notes.emplace_back("(still open)");
    }
    out << fmt::format("{:<12} {:>8.3f} {:>10.3f} {:>6.1f} %  {}\n", event->type,
                       to_seconds(event->start - analysis.signal.setup.start),
                       to_seconds(event->end - event->start), event->magnitude,
                       fmt::join(notes, " "));
  }
}

}  // namespace

void print_text(const Analysis& analysis, std::ostream& out) {
  const Setup& setup = analysis.signal.setup;
  out << fmt::format("{:.3f} s from {}, {}, nominal {:.6g} V and {} Hz\n",
                     to_seconds(analysis.summary.end - setup.start),
                     format_microseconds(setup.start), wiring_name(setup.grid.wiring),
                     setup.grid.nominal_voltage, setup.grid.nominal_frequency);
  print_summary(analysis.summary, out);
  print_events(analysis, out);
}

}  // namespace sagitta::app
