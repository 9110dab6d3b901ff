// The commands that print what an instrument offers its clients.
#include <iostream>

#include "app/commands.hpp"
#include "host/modbus/map/table.hpp"

namespace sagitta::app {

void print_modbus_map() {
  std::cout << modbus::describe_table();
}

}  // namespace sagitta::app
