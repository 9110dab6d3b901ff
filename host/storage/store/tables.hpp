// The tables whose rows have checksums, and the SQL that writes and verifies those.
#pragma once

#include <array>
#include <map>
#include <string>
#include <string_view>

namespace sagitta {

struct Table {
  std::string_view name;
  // The columns that the checksum covers. A key that SQLite chooses is not among them. An earlier
  // version verifies these rows after a fall-back, so a released list never changes.
  std::string_view columns;
  bool is_chunked = false;  // The last column has a checksum for each chunk

  // "INSERT INTO ... VALUES (...)", with a parameter for each of the columns.
  std::string insert(std::string_view on_conflict = "ABORT") const;

  // "UPDATE ... SET ...", for a new expression of SQL by each column. The old values are verified.
  std::string update(const std::map<std::string_view, std::string_view>& changes) const;

  // "SELECT ... FROM ...", which verifies each row that it returns.
  std::string select(std::string_view what) const;

  // Expressions of SQL for a row: its right checksum, and 1 or an error.
  std::string checksum() const;
  std::string verified() const;
};

namespace tables {

constexpr Table kLayouts{"layouts", "codes"};
constexpr Table kSetups{"setups",
                        "since, config, wiring, nominal_voltage, nominal_current, "
                        "nominal_frequency, connected, simulated, origin, import_notes"};
constexpr Table kIntervals{"intervals", "start, end, layout, period, floats", true};
constexpr Table kRepeatedIntervals{"repeated_intervals", kIntervals.columns, true};
constexpr Table kShortTime{"short_time", "start, end, flagged"};
constexpr Table kShortTimeValues{"short_time_values", "start, code, count, floats"};
constexpr Table kEvents{"events",
                        "id, type, start, end, open, magnitude, nominal_voltage, info, "
                        "waveform_id, parts, explanation"};
constexpr Table kEventPhases{"event_phases", "event_id, position, phase, start, end, magnitude"};
constexpr Table kEventDetails{"event_details", "event_id, name, value"};
constexpr Table kEventTraces{"event_traces", "event_id, position, code, times, floats"};
constexpr Table kWaveforms{
    "waveforms",
    "id, start, trigger_time, period, nominal_frequency, samples, inputs, synchronised"};
constexpr Table kWaveformChannels{"waveform_channels",
                                  "waveform_id, position, code, unit, scale, counts"};
constexpr Table kLogbook{"logbook", "time, severity, kind, cause, effect, operator"};
constexpr Table kFiles{"files", "setup, start, closed, state, content_checksum, pushed, deleted"};
constexpr Table kFilings{"filings", "kind, id, start, end, setup, file"};
constexpr Table kOutbox{"outbox", "subtopic, members"};
constexpr Table kProgress{"progress", "name, content"};
constexpr Table kAlerts{"alerts", "destination, content"};
constexpr Table kState{"state", "name, value"};
constexpr Table kDeliveries{"deliveries", "centre, file, confirmed"};

inline constexpr std::array kAll{kLayouts,      kSetups,          kIntervals,  kRepeatedIntervals,
                                 kShortTime,    kShortTimeValues, kEvents,     kEventPhases,
                                 kEventDetails, kEventTraces,     kWaveforms,  kWaveformChannels,
                                 kLogbook,      kFiles,           kFilings,    kOutbox,
                                 kProgress,     kState,           kDeliveries, kAlerts};

}  // namespace tables
}  // namespace sagitta
