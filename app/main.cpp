#include "app/commands.hpp"
#include "sim/native/native_fabric.hpp"

int main(int argc, char** argv) {
  using sagitta::sim::SignalSource;
  return sagitta::app::run_command_line(argc, argv, {"native", [](SignalSource& source) {
                                                       return make_native_fabric(source);
                                                     }});
}
