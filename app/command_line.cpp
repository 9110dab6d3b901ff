#include <CLI/CLI.hpp>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include "app/commands.hpp"
#include "host/base/text.hpp"
#include "host/base/version.hpp"
#include "sim/conformance/faults.hpp"

namespace sagitta::app {
namespace {

constexpr int kBadInput = 1;
constexpr int kTestFailed = 1;
constexpr int kBadUsage = 2;

double number_between(const std::string& option, const std::string& text, double low, double high) {
  const std::optional<double> value = parse_number(text);
  if (!value || *value < low || *value > high) {
    throw CLI::ValidationError(
        option, fmt::format("expected a number from {} to {}, found {}", low, high, quote(text)));
  }
  return *value;
}

void add_signal_options(CLI::App& command, SignalOptions& options) {
  GridHints& grid = options.grid;
  const auto set_voltage = [&grid](const std::string& text) {
    grid.nominal_voltage =
        number_between("--nominal-voltage", text, kLowestNominal, kHighestNominal);
  };
  const auto set_wiring = [&grid](const std::string& text) {
    grid.wiring = parse_wiring(text);
    if (!grid.wiring) {
      throw CLI::ValidationError("--wiring",
                                 fmt::format("expected {}, found {}", kWiringChoices, quote(text)));
    }
  };
  const auto add_channels = [&command](const char* name, std::vector<std::string>& channels,
                                       const char* help) {
    command.add_option(name, channels, help)
        ->delimiter(',')
        ->allow_extra_args(false)
        ->type_name("LIST");
  };

  command.add_option("--config", options.config_file, "Settings in JSON")->type_name("FILE");
  command
      .add_option_function<std::string>("--nominal-voltage", set_voltage,
                                        "Line to neutral; on 3 wires, line to line")
      ->type_name("VOLTS");
  command
      .add_option_function<int>(
          "--nominal-frequency", [&grid](int hertz) { grid.nominal_frequency = hertz; }, "In hertz")
      ->check(CLI::IsMember({50, 60}));
  command.add_option_function<std::string>("--wiring", set_wiring, std::string(kWiringChoices));
  add_channels("--voltages", options.channels.voltages,
               "A recording's channels for V1 to V4, by number or name");
  add_channels("--currents", options.channels.currents, "Likewise for I1 to I4");
}

CLI::App* add_serve(CLI::App& app, ServeOptions& options) {
  const auto set_speed = [&options](const std::string& text) {
    options.speed =
        text == "max" ? std::nullopt : std::optional(number_between("--speed", text, 0.01, 1e6));
  };
  CLI::App* command = app.add_subcommand("serve", "Measure, store, and answer over REST");
  command
      ->add_option("--source", options.signal.source,
                   "demo, a COMTRADE or WAV recording, a scenario, or /dev/sagitta0")
      ->capture_default_str();
  command->add_option("--data", options.data_folder, "Where the store is kept")
      ->type_name("DIR")
      ->capture_default_str();
  command->add_option_function<std::string>("--speed", set_speed, "Times real time; 1 unless given")
      ->type_name("N|max");
  command->add_option("--listen", options.address, "The address to listen on")
      ->type_name("ADDR")
      ->capture_default_str();
  command->add_option("--http-port", options.http_port, "0 takes any free port")
      ->capture_default_str();
  add_signal_options(*command, options.signal);
  return command;
}

CLI::App* add_analyze(CLI::App& app, AnalyzeOptions& options) {
  const auto set_period = [&options](const std::string& text) {
    const std::optional<Period> period = parse_period(text);
    if (!period) {
      throw CLI::ValidationError("--interval",
                                 fmt::format("expected {}, found {}", kPeriodChoices, quote(text)));
    }
    options.period = *period;
  };
  CLI::App* command = app.add_subcommand("analyze", "Measure a file and print what it holds");
  command->add_option("FILE", options.signal.source, "A COMTRADE or WAV recording, or a scenario")
      ->required();
  CLI::Option* json = command->add_flag("--json", options.json, "Print all results, as JSON");
  command
      ->add_option_function<std::string>(
          "--interval", set_period,
          fmt::format("Of the periodic values: {}; 10min unless given", kPeriodChoices))
      ->needs(json);
  command->add_flag("--traces", options.traces, "Give each event its half-cycle RMS values")
      ->needs(json);
  command->add_option("--out", options.out_folder, "Write the events there as PQDIF and COMTRADE")
      ->type_name("DIR");
  add_signal_options(*command, options.signal);
  return command;
}

void add_conformance(CLI::App& app, ConformanceOptions& options) {
  using conformance::Subset;
  CLI::App* command =
      app.add_subcommand("conformance", "Run the class A tests and write their report");
  const auto add_subset = [&](const char* name, Subset subset, const char* help) {
    return command->add_flag_callback(name, [&options, subset] { options.subset = subset; }, help);
  };
  CLI::Option* quick = add_subset("--quick", Subset::kQuick, "Leave out most of the long tests");
  add_subset("--short", Subset::kShort, "Only a few tests, which the RTL runs in a minute")
      ->excludes(quick);
  command->add_option("--only", options.only, "Only the tests with this in their names");
  command->add_option("--out", options.out_folder, "Where the HTML and JSON reports go")
      ->type_name("DIR")
      ->capture_default_str();
  command->add_option("--jobs", options.jobs, "Tests at a time; one for each core unless given")
      ->check(CLI::Range(1, 256));
  command->add_option("--inject", options.fault, "Break the native fabric on purpose")
      ->check(CLI::IsMember(conformance::kFaults));
  CLI::Option* list =
      command->add_flag("--list", options.list, "Print the tests' names, and run none");
  command
      ->add_option("--samples", options.samples_of,
                   "Write one test's raw samples to standard output")
      ->type_name("NAME")
      ->excludes(list);
}

}  // namespace

int run_command_line(int argc, const char* const* argv, const FabricChoice& fabric) try {
  spdlog::set_default_logger(spdlog::stderr_color_mt("sagitta"));
  spdlog::set_pattern("%^%l%$: %v");

  CLI::App app("Sagitta, a power-quality instrument");
  app.set_version_flag("--version", "sagitta " + std::string(kProgramVersion));
  app.require_subcommand(1);
  ServeOptions serve_options;
  AnalyzeOptions analyze_options;
  ConformanceOptions conformance_options;
  const CLI::App* serve_command = add_serve(app, serve_options);
  const CLI::App* analyze_command = add_analyze(app, analyze_options);
  add_conformance(app, conformance_options);
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadUsage;
  }

  if (serve_command->parsed()) {
    serve(serve_options, fabric.make);
  } else if (analyze_command->parsed()) {
    analyze(analyze_options, fabric.make);
  } else if (!check_conformance(conformance_options, fabric)) {
    return kTestFailed;
  }
  return 0;
} catch (const std::exception& error) {
  spdlog::error("{}", error.what());
  return kBadInput;
}

}  // namespace sagitta::app
