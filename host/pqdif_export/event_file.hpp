// Events as ID_QT_MAGDURTIME observations (Enel GSTQ002, 5.5 and 5.6), in primary units.
#pragma once

#include "host/config/setup.hpp"
#include "host/events/event.hpp"
#include "host/pqdif_export/channels.hpp"
#include "pqdif/writer.hpp"

namespace sagitta {

class PqdifEventFile {
 public:
  // Writes the container, the data source and the monitor settings.
  PqdifEventFile(std::ostream& stream, const std::string& name, const Setup& setup, Utc creation);

  // One observation, with a channel for each phase that took part.
  void add(const Event& event);

  void finish() { writer_.finish(); }

 private:
  uint32_t channel_of(const Event& event, const PhaseEvent& part) const;

  pqdif::Writer writer_;
  std::vector<EventChannel> channels_;
  uint32_t serial_ = 0;
};

}  // namespace sagitta
