// One write to the store as data, so that it can wait in the backlog through a restart.
#pragma once

#include <variant>

#include "host/base/note.hpp"
#include "host/measure/aggregation/interval.hpp"
#include "host/measure/events/event.hpp"
#include "host/storage/store/progress.hpp"
#include "host/storage/store/setups.hpp"

namespace sagitta {

struct DeferredWrite {
  // Ends the events that a run left open.
  struct EndOfOpenEvents {};

  using Content = std::variant<EndOfOpenEvents, Interval, Event, Note, std::vector<ProgressPiece>>;

  Content content;
  SetupRow setup{};  // That of an interval or an event

  std::string pack() const;

  // Returns nothing for what another version packed in another form.
  static std::optional<DeferredWrite> unpack(std::string_view packed);
};

}  // namespace sagitta
