#include <CLI/CLI.hpp>
#include <spdlog/sinks/stdout_color_sinks.h>
#include <spdlog/spdlog.h>

#include <iostream>

#include "app/commands.hpp"
#include "app/option_types.hpp"
#include "app/signal_options.hpp"
#include "host/base/input_error.hpp"
#include "host/base/log.hpp"
#include "host/base/text.hpp"
#include "host/base/version.hpp"
#include "host/outputs/iec104/points.hpp"
#include "host/outputs/stream/format.hpp"
#include "host/runtime/output_kinds.hpp"
#include "sim/conformance/faults.hpp"

namespace sagitta::app {
namespace {

constexpr int kBadInput = 1;
constexpr int kTestFailed = 1;
constexpr int kBadUsage = 2;

CLI::Option* add_comtrade_form(CLI::App& command, comtrade::Form& form) {
  return add_parsed(command, "--comtrade", form, comtrade::parse_form,
                    "one of " + comtrade::form_choices())
      ->type_name("FORM");
}

void add_endpoint(CLI::App& command, const EndpointOption& option, Endpoints& endpoints) {
  std::string name = "--" + option.key;
  std::ranges::replace(name, ' ', '-');
  if (option.kind == EndpointOption::Kind::kPort) {
    const auto set = [&](uint16_t port) {
      endpoints.ports[option.key] = port;
    };
    command.add_option_function<uint16_t>(name, set, option.help);
  } else {
    const auto set = [&](const std::string& path) {
      endpoints.devices[option.key] = path;
    };
    command.add_option_function<std::string>(name, set, option.help)
        ->check(CLI::ExistingFile.description(""))
        ->type_name("PATH");
  }
}

CLI::App* add_serve(CLI::App& app, ServeOptions& options) {
  const auto set_speed = [&options](const std::string& text) {
    options.speed =
        text == "max" ? std::nullopt : std::optional(number_between("--speed", text, 0.01, 1e6));
  };
  CLI::App* command = app.add_subcommand("serve", "Measure, store, and answer over REST");
  command
      ->add_option("--source", options.signal.source,
                   "demo, a recording, a scenario, /dev/sagitta0, sv:INTERFACE, - for a pipe, or "
                   "none to show the data folder as it is")
      ->capture_default_str();
  command->add_option("--data", options.data_folder, "Where the store is kept")
      ->type_name("DIR")
      ->capture_default_str();
  command->add_option_function<std::string>("--speed", set_speed, "Times real time; 1 unless given")
      ->type_name("N|max");
  command->add_option("--history-days", options.history_days, "Of the past that the demo invents")
      ->check(CLI::Range(0, 400))
      ->capture_default_str();
  command
      ->add_option("--listen", options.endpoints.addresses,
                   "The addresses to listen on; :: for all")
      ->delimiter(',')
      ->allow_extra_args(false)
      ->type_name("ADDR")
      ->capture_default_str();
  command->add_option("--http-port", options.web_ports.http, "0 takes any free port")
      ->capture_default_str();
  command->add_option("--https-port", options.web_ports.https, "8443 unless given");
  for (const OutputKind& kind : output_kinds()) {
    for (const EndpointOption& option : kind.options) {
      add_endpoint(*command, option, options.endpoints);
    }
  }
  add_signal_options(*command, options.signal);
  return command;
}

CLI::App* add_analyze(CLI::App& app, AnalyzeOptions& options) {
  CLI::App* command = app.add_subcommand("analyze", "Measure a file and print what it holds");
  command
      ->add_option("FILE", options.signal.source,
                   "A scenario; COMTRADE, CSV, PQDIF, WAV, zip or pcap; a folder of those; a data "
                   "folder; or - for a pipe")
      ->required();
  CLI::Option* json = command->add_flag("--json", options.json, "Print all results, as JSON");
  add_parsed(*command, "--interval", options.period, parse_period,
             fmt::format("{}; 10min unless given", kPeriodChoices))
      ->needs(json);
  command->add_flag("--traces", options.traces, "Give each event its half-cycle RMS values")
      ->needs(json);
  CLI::Option* out = command
                         ->add_option("--out", options.out_folder,
                                      "Write the results there as PQDIF, COMTRADE and a report")
                         ->type_name("DIR");
  add_comtrade_form(*command, options.comtrade_form)->needs(out);
  add_period_options(*command, options.signal);
  add_signal_options(*command, options.signal);
  return command;
}

void add_login(CLI::App& command, InstrumentAccess& access) {
  command.add_option("--user", access.user, "The password is taken from SAGITTA_PASSWORD")
      ->type_name("NAME");
  command
      .add_option("--certificate", access.certificate, "The instrument's, or its issuer's, in PEM")
      ->check(CLI::ExistingFile.description(""))
      ->type_name("FILE");
}

void add_stamps(CLI::App& command, pqdif_import::Stamps& stamps) {
  const auto set = [&stamps](const std::string& text) {
    stamps = text == "end" ? pqdif_import::Stamps::kEnd : pqdif_import::Stamps::kStart;
  };
  command
      .add_option_function<std::string>(
          "--stamps", set, "Which end of an interval the times of another maker's trends are")
      ->transform(CLI::IsMember({"start", "end"}, CLI::ignore_case));
}

CLI::App* add_report(CLI::App& app, ReportOptions& options) {
  CLI::App* command =
      app.add_subcommand("report", "Judge a period by EN 50160, IEEE 519 or other standards");
  options.sources = {std::string(kUsualDataFolder)};
  command
      ->add_option("SOURCE,--data", options.sources,
                   "Data folders, PQDIF files, recordings, scenarios or instruments' URLs")
      ->capture_default_str();
  add_login(*command, options.instruments);
  command->add_flag("--json", options.json, "As JSON, not HTML");
  command->add_option("--out", options.out, "Write it there, and not to standard output")
      ->type_name("FILE");
  add_parsed(*command, "--standard", options.standards, report::parse_standards,
             fmt::format("{}; the first two unless given", report::kStandardChoices));
  add_parsed(*command, "--level", options.level, parse_voltage_level,
             "LV, MV or HV; by the nominal voltage unless given");
  command->add_option("--limits", options.limits_file, "Limits in place of the standards', in JSON")
      ->type_name("FILE");
  add_stamps(*command, options.stamps);
  add_period_options(*command, options.signal);
  add_signal_options(*command, options.signal);
  return command;
}

void add_instrument(CLI::App& command, InstrumentAccess& access) {
  command.add_option("URL", access.url, "Such as http://127.0.0.1:8080")->required();
  add_login(command, access);
}

CLI::App* add_calibrate(CLI::App& app, CalibrateOptions& options) {
  CLI::App* command = app.add_subcommand("calibrate", "Calibrate an instrument against a source");
  add_instrument(*command, options.instrument);
  CLI::Option* plan =
      command->add_option("--plan", options.plan_file, "Run unattended, by this plan in JSON")
          ->type_name("FILE");
  command->add_flag("--attended", options.is_attended, "Wait for Enter at each step of the plan")
      ->needs(plan);
  command->add_option("--reference", options.reference, "The source's name, for the record")
      ->type_name("TEXT");
  command->add_option("--out", options.out, "The record, in HTML; named by the time unless given")
      ->type_name("FILE");
  return command;
}

CLI::App* add_capture(CLI::App& app, CaptureOptions& options) {
  const auto set_seconds = [&options](const std::string& text) {
    options.seconds =
        number_between("--seconds", text, 0.001, to_seconds(comtrade::Exporter::kLongest));
  };
  CLI::App* command =
      app.add_subcommand("capture", "Save an instrument's live samples as COMTRADE");
  add_instrument(*command, options.instrument);
  command->add_option_function<std::string>("--seconds", set_seconds, "Of signal")
      ->type_name("N")
      ->required();
  command->add_option("--out", options.out, "A .cfg, with its .dat beside it, or a .zip")
      ->type_name("FILE")
      ->required();
  add_list(*command, "--channels", options.channels, "Such as v_AN,a_AN; all unless given");
  command->add_option("--decimation", options.decimation, "Take the mean of so many samples")
      ->check(CLI::Range(1, stream::kMostDecimation));
  add_comtrade_form(*command, options.comtrade_form);
  return command;
}

using PqdifAction = bool (*)(const PqdifOptions&);

void add_pqdif(CLI::App& app, PqdifOptions& options, PqdifAction& chosen) {
  CLI::App* command = app.add_subcommand("pqdif", "Show what a PQDIF file holds");
  command->require_subcommand(1);
  const auto add = [&](const char* name, PqdifAction action, const char* help) {
    CLI::App* view = command->add_subcommand(name, help);
    view->add_option("FILE", options.file)->required();
    view->callback([&chosen, action] { chosen = action; });
    return view;
  };
  add("info", pqdif_info, "List its data sources and observations, and count them")
      ->add_flag("--json", options.json, "As JSON");
  add("dump", pqdif_dump, "Print every element, as it is stored")
      ->add_flag("--all", options.all_values,
                 "All values of each vector, not only the first eight");
  add_ordinal(*add("csv", pqdif_csv, "Print every value, with its channel and time"),
              "--observation", options.observation, "Only this one, counting from 1");
}

void add_data_folder(CLI::App& command, std::string& folder) {
  command.add_option("--data", folder, "The instrument's data folder")
      ->type_name("DIR")
      ->capture_default_str();
}

CLI::App* add_import(CLI::App& app, ImportOptions& options) {
  CLI::App* command =
      app.add_subcommand("import", "Bring PQDIF trends, events and waveforms into a data folder");
  command->add_option("FILE", options.sources, "PQDIF files of one site, or folders of them")
      ->required();
  add_data_folder(*command, options.data_folder);
  add_stamps(*command, options.stamps);
  add_signal_options(*command, options.signal);
  return command;
}

using UserAction = void (*)(const UserOptions&);

void add_user(CLI::App& app, UserOptions& options, UserAction& chosen) {
  CLI::App* command = app.add_subcommand("user", "Manage accounts, or recover access");
  command->require_subcommand(1)->fallthrough();
  add_data_folder(*command, options.data_folder);
  const auto add = [&](const char* name, UserAction action, const char* help) {
    return command->add_subcommand(name, help)->callback([&chosen, action] { chosen = action; });
  };
  add("list", list_users, "Print the users and their roles");
  add("delete", delete_user, "Delete a user")->add_option("NAME", options.name)->required();
  CLI::App* set = add("set", set_user, "Create a user or reset a password, and print the new one");
  set->add_option("NAME", options.name)->required();
  set->add_option("--role", options.role, "viewer, operator or admin");
  set->add_flag("--password-stdin", options.password_from_input, "Take it from standard input");
  set->add_flag("--create", options.may_create, "Also where no instrument has run yet");
}

using BackupAction = void (*)(const BackupOptions&);

void add_backup_and_restore(CLI::App& app, BackupOptions& options, BackupAction& chosen) {
  const auto add = [&](const char* name, BackupAction action, const char* help) {
    CLI::App* command = app.add_subcommand(name, help);
    add_data_folder(*command, options.data_folder);
    command
        ->add_option("--passphrase-file", options.passphrase_file,
                     "Unless given, the passphrase is taken from SAGITTA_PASSPHRASE")
        ->type_name("FILE");
    return command->callback([&chosen, action] { chosen = action; });
  };
  CLI::App* saving = add("backup", back_up, "Save settings, accounts, keys and counters");
  saving->add_option("FILE,--out", options.file, "Named by the time unless given");
  saving->add_flag("--results", options.with_results, "Save the store and the PQDIF files too");

  CLI::App* restoring = add("restore", restore, "Put a backup into a data folder");
  restoring->add_option("FILE", options.file)->required();
  restoring->add_flag("--no-results", options.without_results, "Leave out the backup's results");
  restoring->add_flag("--no-network", options.without_network, "Keep this unit's addresses");
  restoring->add_flag("--calibration", options.with_calibration,
                      "Take its calibration too: only on the unit that it is from");
}

CLI::App* add_verify(CLI::App& app, VerifyOptions& options) {
  CLI::App* command = app.add_subcommand("verify", "Check the signature of a file that was pushed");
  command->add_option("FILE", options.file)->required();
  command
      ->add_option("--certificate", options.certificate, "The signer's, or its public key, in PEM")
      ->type_name("FILE")
      ->required();
  command->add_option("--signature", options.signature, "FILE.sig unless given")->type_name("FILE");
  return command;
}

CLI::App* add_settings(CLI::App& app, SchemaForm& form) {
  CLI::App* command = app.add_subcommand("settings", "Print what each setting takes and means");
  const auto add_form = [&](const char* name, SchemaForm chosen, const char* help) {
    return command->add_flag_callback(name, [&form, chosen] { form = chosen; }, help);
  };
  CLI::Option* json = add_form("--json", SchemaForm::kJson, "As the route config/schema gives it");
  add_form("--openapi", SchemaForm::kOpenApi, "As the properties of an OpenAPI schema")
      ->excludes(json);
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
  CLI::Option* front_end = add_front_end(*command, options.front_end_file);
  command
      ->add_option("--config", options.config_file, "That unit's calibration, as settings in JSON")
      ->type_name("FILE")
      ->needs(front_end);
  command
      ->add_flag("--sampled-values", options.through_sampled_values,
                 "Send each signal through a merging unit of 256 samples a cycle")
      ->excludes(front_end);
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
  ReportOptions report_options;
  const CLI::App* report_command = add_report(app, report_options);
  ImportOptions import_options;
  const CLI::App* import_command = add_import(app, import_options);
  CaptureOptions capture_options;
  const CLI::App* capture_command = add_capture(app, capture_options);
  CalibrateOptions calibrate_options;
  const CLI::App* calibrate_command = add_calibrate(app, calibrate_options);
  PqdifOptions pqdif_options;
  PqdifAction pqdif_action = nullptr;
  add_pqdif(app, pqdif_options, pqdif_action);
  add_conformance(app, conformance_options);
  UserOptions user_options;
  UserAction user_action = nullptr;
  add_user(app, user_options, user_action);
  BackupOptions backup_options;
  BackupAction backup_action = nullptr;
  add_backup_and_restore(app, backup_options, backup_action);
  VerifyOptions verify_options;
  const CLI::App* verify_command = add_verify(app, verify_options);
  const CLI::App* map_command = app.add_subcommand("modbus-map", "Print the Modbus addresses");
  const CLI::App* points_command = app.add_subcommand(
      "iec104-map", "Print the points of IEC 60870-5-104, and its interoperability table");
  SchemaForm schema_form = SchemaForm::kMarkdown;
  const CLI::App* settings_command = add_settings(app, schema_form);
  SignalOptions icd_options;
  CLI::App* icd_command = app.add_subcommand("icd", "Print the IEC 61850 model as an ICD file");
  add_station_options(*icd_command, icd_options);
  bool as_template = false;
  icd_command->add_flag("--template", as_template,
                        "Name the IED TEMPLATE, as engineering tools expect of a type");
  try {
    app.parse(argc, argv);
  } catch (const CLI::ParseError& error) {
    return app.exit(error) == 0 ? 0 : kBadUsage;
  }

  int status = 0;
  if (serve_command->parsed()) {
    serve(serve_options, fabric);
  } else if (analyze_command->parsed()) {
    analyze(analyze_options, fabric.make);
  } else if (report_command->parsed()) {
    make_report(report_options, fabric.make);
  } else if (import_command->parsed()) {
    status = import_pqdif(import_options, fabric.make) ? 0 : kBadInput;
  } else if (capture_command->parsed()) {
    status = capture(capture_options) ? 0 : kBadInput;
  } else if (calibrate_command->parsed()) {
    status = calibrate(calibrate_options) ? 0 : kTestFailed;
  } else if (pqdif_action != nullptr) {
    status = pqdif_action(pqdif_options) ? 0 : kBadInput;
  } else if (user_action != nullptr) {
    user_action(user_options);
  } else if (backup_action != nullptr) {
    backup_action(backup_options);
  } else if (verify_command->parsed()) {
    verify(verify_options);
  } else if (map_command->parsed()) {
    print_modbus_map();
  } else if (points_command->parsed()) {
    std::cout << iec104::describe_points();
  } else if (settings_command->parsed()) {
    print_settings_schema(schema_form);
  } else if (icd_command->parsed()) {
    print_icd(icd_options, as_template);
  } else if (!check_conformance(conformance_options, fabric)) {
    status = kTestFailed;
  }
  if (!std::cout.flush()) {
    throw InputError("the results could not be written to standard output");
  }
  return status;
} catch (const std::exception& error) {
  log_error("{}", error.what());
  return kBadInput;
}

}  // namespace sagitta::app
