#include "app/demo_history.hpp"

#include <fmt/core.h>

#include "host/storage/logbook/logbook.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/filings.hpp"
#include "host/storage/store/intervals.hpp"
#include "host/storage/store/setups.hpp"
#include "host/storage/store/short_time.hpp"
#include "host/storage/store/waveforms.hpp"
#include "sim/scenario/history.hpp"

namespace sagitta::app {

using namespace std::chrono_literals;

void store_demo_history(Database& store, const Config& config, Utc now, Duration length) {
  const Utc start = floor_to(now - length, ShortTimeBlock::kLength);
  const Utc end = floor_to(now, 10min);
  const Utc filed_from = end - 2h;  // PQDIF files of the whole past would delay the start

  int64_t setup_id = 0;
  sim::HistoryReceiver receiver;
  receiver.on_setup = [&](const Setup& setup) {
    setup_id = save_setup(store, SetupRow::of(setup));
  };
  receiver.on_waveform = [&](const Waveform& waveform) {
    save_waveform(store, waveform);
  };
  receiver.on_event = [&](const Event& event) {
    save_event(store, event);
    if (event.start > filed_from) {
      enter_for_filing(store, event, setup_id);
    }
  };
  receiver.on_block = [&](const sim::HistoryBlock& block) {
    append_intervals(store, block.frequencies, variables_of(Period::k10Seconds));
    append_intervals(store, block.intervals, variables_of(Period::k10Minutes));
    save_short_time(store, block.short_time);
    for (const Interval& interval : block.intervals) {
      if (interval.start >= filed_from) {
        enter_for_filing(store, interval, setup_id);
      }
    }
  };

  Transaction transaction(store);
  sim::invent_history(config, start, end, receiver);
  close_files(store, {.time = end, .everything = true});
  Logbook(store).write({Severity::kInfo, "history simulated", "the demo starts on an empty store",
                        fmt::format("the results from {} to {} are invented", format_seconds(start),
                                    format_seconds(end))});
  transaction.commit();
}

}  // namespace sagitta::app
