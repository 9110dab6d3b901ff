// Keeps a running instrument's results in the store. A store that fails does not stop measurement:
// the failure is logged, and entered in the logbook when the store works again.
#pragma once

#include <functional>

#include "host/instrument/listener.hpp"
#include "host/logbook/logbook.hpp"

namespace sagitta {

class Archivist final : public Listener {
 public:
  explicit Archivist(Database& store) : store_(store), logbook_(store) {}

  void on_interval(const Interval& interval) override;
  void on_event(const Event& event, const Waveform* waveform) override;
  void on_loss(const Loss& loss) override;

  // Stores what still waits, when measurement has ended.
  void flush();

 private:
  void keep(const std::function<void()>& write);

  Database& store_;
  Logbook logbook_;
  std::vector<Interval> waiting_;
  int failed_writes_ = 0;
  std::string last_failure_;
};

}  // namespace sagitta
