// The commands and their options.
#pragma once

#include <optional>
#include <string>

#include "app/instrument_access.hpp"
#include "host/analysis/replay/patch.hpp"
#include "host/analysis/report/rules.hpp"
#include "host/fabric/clock/fabric_clock.hpp"
#include "host/formats/comtrade/writer.hpp"
#include "host/formats/pqdif/import/stamps.hpp"
#include "host/measure/aggregation/interval.hpp"
#include "host/measure/signal.hpp"
#include "host/outputs/endpoints.hpp"
#include "host/settings/grid.hpp"
#include "host/settings/values.hpp"
#include "rest/web_ports.hpp"
#include "sim/conformance/test.hpp"
#include "sim/front_end/unit.hpp"

namespace sagitta::app {

// How `serve` reaches a device, and the time that passes beside it.
struct DeviceAccess {
  std::function<std::unique_ptr<Fabric>(const std::string& path)> open;
  std::function<SystemTime()> system_time;
  std::function<void(Duration)> sleep;

  static DeviceAccess of_this_computer();
};

// The one thing in which sagitta, sagitta-cosim and sagitta-soak differ.
struct FabricChoice {
  std::string name;
  FabricFactory make;
  DeviceAccess device = DeviceAccess::of_this_computer();
};

struct SignalOptions {
  std::string source = "demo";
  std::string config_file;
  std::string front_end_file;  // A simulated unit, for a scenario
  GridHints grid;
  replay::ChannelChoice channels;
  recording::ReadOptions reading;
  std::optional<Utc> start;
  std::optional<Utc> end;

  // Whether any is given that only a recording can follow.
  bool concern_a_recording() const {
    return channels != replay::ChannelChoice() || reading != recording::ReadOptions();
  }
};

constexpr const char* kUsualDataFolder = "sagitta-data";

// Who the logbook names for a command that was given on the instrument's own computer.
constexpr const char* kLocalUser = "(local)";

struct ServeOptions {
  SignalOptions signal;
  std::string data_folder = kUsualDataFolder;
  std::optional<double> speed = 1;  // Or as fast as possible
  int history_days = 8;             // Of the demo
  Endpoints endpoints;
  rest::WebPorts web_ports;
};

struct UserOptions {
  std::string data_folder = kUsualDataFolder;
  std::string name;
  std::optional<std::string> role;
  bool password_from_input = false;
  bool may_create = false;  // The data folder
};

struct BackupOptions {
  std::string data_folder = kUsualDataFolder;
  std::string file;
  std::string passphrase_file;
  bool with_results = false;  // Of a backup; the rest are of a restore
  bool without_results = false;
  bool with_calibration = false;
  bool without_network = false;
};

struct VerifyOptions {
  std::string file;
  std::string signature;
  std::string certificate;
};

struct AnalyzeOptions {
  SignalOptions signal;
  bool json = false;
  Period period = Period::k10Minutes;
  bool traces = false;
  std::string out_folder;
  comtrade::Form comtrade_form = comtrade::Form::k1999Binary;
};

struct ImportOptions {
  std::vector<std::string> sources;
  std::string data_folder = kUsualDataFolder;
  SignalOptions signal;
  pqdif_import::Stamps stamps = pqdif_import::Stamps::kStart;
};

struct ReportOptions {
  std::vector<std::string> sources;
  SignalOptions signal;          // For each of them
  InstrumentAccess instruments;  // For each URL
  bool json = false;
  std::string out;
  std::vector<report::Standard> standards;  // Empty for the usual ones
  std::optional<VoltageLevel> level;
  std::string limits_file;
  pqdif_import::Stamps stamps = pqdif_import::Stamps::kStart;
};

struct CaptureOptions {
  InstrumentAccess instrument;
  double seconds = 0;
  std::string out;
  std::vector<std::string> channels{"*"};
  int decimation = 1;
  comtrade::Form comtrade_form = comtrade::Form::k1999Binary;
};

struct CalibrateOptions {
  InstrumentAccess instrument;
  std::string plan_file;
  bool is_attended = false;  // Also with a plan
  std::string reference;
  std::string out;
};

struct PqdifOptions {
  std::string file;
  bool json = false;
  bool all_values = false;
  std::optional<size_t> observation;
};

struct ConformanceOptions {
  conformance::Subset subset = conformance::Subset::kFull;
  std::string only;
  std::string out_folder = "results";
  std::string fault;
  std::optional<unsigned> jobs;
  bool through_sampled_values = false;
  std::string front_end_file;
  std::string config_file;
  bool list = false;
  std::string samples_of;
};

// The configuration file, under what the command line says.
SettingValues settings_of(const SignalOptions& options);

sim::Unit load_unit(const std::string& file);

// Logs what was guessed about the signal.
Signal open_signal(const SignalOptions& options, const Config& config);

void serve(ServeOptions options, const FabricChoice& fabric);
void analyze(const AnalyzeOptions& options, const FabricFactory& make_fabric);
void make_report(const ReportOptions& options, const FabricFactory& make_fabric);

// False if a file that was given by name could not be read whole.
bool import_pqdif(const ImportOptions& options, const FabricFactory& make_fabric);

// False if it had to stop early, and has saved what it had by then.
bool capture(const CaptureOptions& options);

// False if the new calibration failed a check, and was taken back.
bool calibrate(const CalibrateOptions& options);

// Each prints what it can read, and is false if the file is damaged.
bool pqdif_info(const PqdifOptions& options);
bool pqdif_dump(const PqdifOptions& options);
bool pqdif_csv(const PqdifOptions& options);

void list_users(const UserOptions& options);
void set_user(const UserOptions& options);
void delete_user(const UserOptions& options);

void back_up(const BackupOptions& options);
void restore(const BackupOptions& options);

// Throws an InputError unless the signature is good.
void verify(const VerifyOptions& options);

enum class SchemaForm : uint8_t { kMarkdown, kJson, kOpenApi };

void print_settings_schema(SchemaForm form);
void print_modbus_map();
void print_icd(const SignalOptions& options, bool as_template);

// False if a test failed that is not known to.
bool check_conformance(const ConformanceOptions& options, const FabricChoice& fabric);

// Returns the exit status.
int run_command_line(int argc, const char* const* argv, const FabricChoice& fabric);

}  // namespace sagitta::app
