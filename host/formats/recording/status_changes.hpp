// What a relay's status channels did during its recording.
#pragma once

#include "host/formats/recording/recording.hpp"

namespace sagitta::recording {

struct StatusChannel {
  static constexpr size_t kMostEdges = 1000;

  std::string name;
  bool is_on_at_first = false;
  std::vector<Utc> edges{};  // Each turns it over
};

// Reads through the recording, and returns the channels that change.
std::vector<StatusChannel> find_status_changes(const Recording& recording);

}  // namespace sagitta::recording
