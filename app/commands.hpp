// The commands and their options.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "host/config/grid.hpp"
#include "host/fabric/fabric.hpp"
#include "sim/replay/patch.hpp"
#include "sim/signal/signal.hpp"

namespace sagitta::app {

// The one thing in which sagitta and sagitta-cosim differ.
using FabricFactory = std::function<std::unique_ptr<Fabric>(sim::SignalSource&)>;

struct SignalOptions {
  std::string source = "demo";
  std::string config_file;
  GridHints grid;
  sim::ChannelChoice channels;
};

struct ServeOptions {
  SignalOptions signal;
  std::string data_folder = "sagitta-data";
  std::optional<double> speed = 1;  // Or as fast as possible
  std::string address = "127.0.0.1";
  uint16_t http_port = 8080;
};

struct AnalyzeOptions {
  SignalOptions signal;
  bool json = false;
  std::string out_folder;
};

// Logs what was guessed about the signal.
sim::Signal open_signal(const SignalOptions& options);

void serve(const ServeOptions& options, const FabricFactory& make_fabric);
void analyze(const AnalyzeOptions& options, const FabricFactory& make_fabric);

// Returns the exit status.
int run_command_line(int argc, const char* const* argv, const FabricFactory& make_fabric);

}  // namespace sagitta::app
