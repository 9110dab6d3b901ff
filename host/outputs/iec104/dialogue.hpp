// The application layer of one connection: it answers a centre's commands, and sends measured
// values.
#pragma once

#include <functional>

#include "host/measure/metering/meter.hpp"
#include "host/outputs/iec104/journal.hpp"
#include "host/outputs/iec104/settings.hpp"

namespace sagitta::iec104 {

// The instrument, as connections see it from their threads.
struct Station {
  struct View {
    std::shared_ptr<const MeterState> meter;
    std::shared_ptr<const Setup> setup;
    bool is_measuring;
  };

  Journal& journal;
  std::function<StationSettings()> settings;
  std::function<View()> view;
  std::function<void(size_t output, bool is_on, const std::string& centre)> operate;
  std::function<void(const std::string& cause, const std::string& centre)> note_refusal;
};

class Dialogue {
 public:
  static constexpr std::chrono::seconds kSelectionTime{10};

  Dialogue(const Station& station, std::string centre)
      : station_(station), centre_(std::move(centre)) {}

  // `now` is of the steady clock.
  std::vector<Asdu> answer(const Asdu& command, Duration now);

  // The measured values that have moved or are due.
  std::vector<Asdu> take_values(Duration now);

 private:
  struct Reading {
    double value;
    uint8_t quality;
  };

  struct Selection {
    Object object;
    Duration time;
  };

  std::vector<Reading> read_values() const;
  std::vector<Object> all_values();
  std::vector<Object> all_single_points() const;
  std::vector<Asdu> interrogate(const Asdu& command);
  std::vector<Asdu> interrogate_counters(const Asdu& command);
  std::vector<Asdu> read(const Asdu& command);
  std::vector<Asdu> control(const Asdu& command, Duration now);

  const Station& station_;
  std::string centre_;
  std::vector<Reading> sent_;  // By measured point
  Duration next_look_{};
  Duration last_cycle_{};
  std::optional<Selection> selection_;
  uint8_t counter_sequence_ = 0;
};

}  // namespace sagitta::iec104
