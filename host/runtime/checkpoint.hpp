// What the instrument has in progress at one moment, as it is kept for the next start.
#pragma once

#include <functional>

#include "host/measure/handover.hpp"
#include "host/measure/metering/meter.hpp"
#include "host/storage/store/progress.hpp"

namespace sagitta {

struct Checkpoint {
  // The names of all its pieces in the store, as a GLOB.
  static constexpr std::string_view kNames = "checkpoint *";

  Handover handover;
  Meter::Progress meter;

  // What seldom changes is a piece of its own, and so is seldom written.
  std::vector<ProgressPiece> to_pieces() const;

  // `pieces_named` gives the contents that were saved under a name. What is missing stays empty.
  using Source = std::function<std::vector<std::string>(std::string_view name)>;
  static Checkpoint from_pieces(const Source& pieces_named);

  // Makes the checkpoint fit the first run after a restart, which begins at `start`. `counters` are
  // those that were saved last, and `may_repeat` says that the source is a recording.
  void prepare_for(Utc start, const Counters& counters, bool may_repeat);
};

}  // namespace sagitta
