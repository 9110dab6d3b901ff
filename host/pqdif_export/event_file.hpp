// Events as ID_QT_MAGDURTIME observations (Enel GSTQ002, 5.5 and 5.6), in primary volts.
#pragma once

#include "host/config/setup.hpp"
#include "host/events/event.hpp"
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
  uint32_t channel_of(const PhaseEvent& part) const;

  pqdif::Writer writer_;
  std::vector<uint32_t> lanes_;
  uint32_t serial_ = 0;
};

}  // namespace sagitta
