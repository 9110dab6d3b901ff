// Measures a file into a temporary store, so that memory does not grow with its length.
#pragma once

#include "app/analysis.hpp"
#include "host/runtime/settings.hpp"

namespace sagitta::app {

Settings read_settings(const SignalOptions& options);

// Opens a scenario, a recording, or a stretch of a data folder's continuous recording. A signal
// that never ends is refused.
Signal open_finite_signal(const SignalOptions& options, const Settings& settings);

// `settings` must outlive the signal.
void follow_tariffs(const Settings& settings, Signal& signal);

// With several, reading the signal and the kernels each have a thread, if there is a second core.
enum class Threads : uint8_t { kOne, kSeveral };

// Measures the signal, and stores the intervals of `options.period`, the events, and what a report
// needs. Each of the `others` that is not null then gets the intervals and events too.
Analysis collect(const AnalyzeOptions& options, const Signal& signal, Database& store,
                 const FabricFactory& make_fabric, std::vector<Listener*> others,
                 Threads threads = Threads::kSeveral);

// Logs the warnings that measuring has added to those of the signal.
void log_later_warnings(const Analysis& analysis);

}  // namespace sagitta::app
