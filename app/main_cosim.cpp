#include "app/commands.hpp"
#include "sim/cosim/cosim_fabric.hpp"

int main(int argc, char** argv) {
  using sagitta::sim::SignalSource;
  return sagitta::app::run_command_line(argc, argv, {"co-simulated", [](SignalSource& source) {
                                                       return make_cosim_fabric(source);
                                                     }});
}
