// Looks after the data folder of a running instrument: its room, and the soundness of its files.
#pragma once

#include "host/base/ticker.hpp"
#include "host/runtime/station.hpp"
#include "host/storage/samples/ring.hpp"

namespace sagitta {

class StoreMaintenance {
 public:
  StoreMaintenance(const Station& station, const samples::Ring& ring);

 private:
  void watch_room(const std::stop_token& stop);
  void watch_files();
  void test_folder(const std::stop_token& stop);

  const Station& station_;
  const samples::Ring& ring_;
  Database room_store_;
  Database tested_store_;
  std::optional<Duration> last_test_;
  int damage_reports_ = 0;
  Ticker room_ticker_;
  Ticker test_ticker_;  // Apart, since a test reads the whole folder
};

}  // namespace sagitta
