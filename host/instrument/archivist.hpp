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

  void on_start() override { close_unfinished(); }
  void on_interval(const Interval& interval) override;
  void on_event(const Event& event, const Waveform* waveform) override;
  void on_loss(const Loss& loss) override;
  void on_end() override { flush(); }

  // Events that the last run left open end where they were last seen.
  void close_unfinished();

  void note(Severity severity, std::string_view kind, std::string_view cause,
            std::string_view effect);

 private:
  void flush();
  void keep(const std::function<void()>& write);

  Database& store_;
  Logbook logbook_;
  std::vector<Interval> waiting_;
  int failed_writes_ = 0;
  std::string last_failure_;
};

}  // namespace sagitta
