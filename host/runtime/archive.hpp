// Takes a running instrument's results to the store, on a thread of its own, and tells the outputs
// of each step there.
#pragma once

#include "host/runtime/checkpoint.hpp"
#include "host/runtime/outputs.hpp"
#include "host/runtime/station.hpp"
#include "host/storage/archivist.hpp"
#include "host/storage/result_queue.hpp"

namespace sagitta {

class Archive {
 public:
  // The outputs must outlive it, since its destructor stores what is still waiting.
  Archive(const Station& station, Outputs& outputs);

  // Before measurement begins: enters the start in the logbook, and ends what the last run left
  // open. Returns what that run had in progress.
  Checkpoint begin();

  // For all results but events.
  Listener& results() { return queue_; }
  void add_event(const Event& event, const Waveform* waveform);

  void add_checkpoint(Checkpoint checkpoint, bool is_last);

  void note(const Note& note);

  // Returns once all is stored. If the store fails, it describes what has become of the results.
  std::optional<std::string> note_stop(const std::string& cause);

  // Closes the PQDIF files on all that has ended.
  void close_files(bool source_has_ended);

  // Returns once all that was handed over has been stored.
  void drain() { queue_.drain(); }

 private:
  Archivist::Hooks hooks();

  Status& status_;
  Outputs& outputs_;
  Database store_;
  Archivist archivist_;
  ResultQueue queue_;
};

}  // namespace sagitta
