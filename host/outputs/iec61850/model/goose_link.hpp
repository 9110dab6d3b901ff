#pragma once

#include <string>

namespace sagitta::iec61850 {

// Where GOOSE messages go, and how often.
struct GooseLink {
  std::string interface;
  std::string destination{"\x01\x0C\xCD\x01\x00\x01", 6};
  int appid = 1;
  int vlan = 0;
  int priority = 4;
  int shortest_ms = 4;
  int longest_ms = 1000;

  bool operator==(const GooseLink&) const = default;
};

}  // namespace sagitta::iec61850
