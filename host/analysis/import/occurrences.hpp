// Imports the events and waveforms of observations.
#pragma once

#include "host/formats/pqdif/open.hpp"
#include "host/measure/instrument.hpp"
#include "host/measure/signal.hpp"
#include "host/storage/import/event_merge.hpp"

namespace sagitta::importing {

struct OccurrenceTally {
  std::map<std::string, int64_t> added_events;  // By type
  int64_t extended_events = 0;
  int64_t added_waveforms = 0;
};

class OccurrenceImport {
 public:
  OccurrenceImport(Database& store, const FabricFactory& make_fabric,
                   pqdif_import::Omissions& omissions)
      : store_(store), make_fabric_(make_fabric), omissions_(omissions) {}

  // A waveform is stored at once. Events wait for finish(), when all their accounts are known.
  void add(const pqdif_import::Found& found, const Setup& setup);

  OccurrenceTally finish();

 private:
  void add_own(const pqdif_import::Found& found, const Setup& setup);
  void stage_own_event();
  std::string add_waveform(const pqdif_import::Found& found, const recording::ObservedWaves& waves,
                           const Grid& grid);
  std::vector<Event> measure_waveform(const pqdif_import::Found& found,
                                      recording::Recording recording, const Setup& setup);

  Database& store_;
  const FabricFactory& make_fabric_;
  pqdif_import::Omissions& omissions_;
  EventStaging staging_;
  std::optional<Event> own_event_;  // Its traces follow it in the file
  OccurrenceTally tally_;
};

}  // namespace sagitta::importing
