#include <iostream>

#include "app/collector.hpp"
#include "app/event_report.hpp"
#include "host/analysis/report/assessment.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/json.hpp"
#include "host/formats/recording/input.hpp"
#include "host/runtime/saved_settings.hpp"
#include "host/storage/store/data_folder.hpp"
#include "host/storage/store/schema.hpp"
#include "host/storage/store/setups.hpp"

namespace sagitta::app {
namespace {

namespace fs = std::filesystem;

constexpr size_t kLargestTable = size_t{1} << 20;

report::Order order_of(const ReportOptions& options, const Settings& settings) {
  report::Order order = order_for(settings);
  order.start = options.signal.start;
  order.end = options.signal.end;
  order.level = options.level ? options.level : order.level;
  if (!options.standards.empty()) {
    order.standards = options.standards;
  }
  if (options.json || recording::extension_of(options.out) == ".json") {
    order.format = report::Format::kJson;
  }
  if (!options.limits_file.empty()) {
    report::read_limits(
        JsonField::parse(read_text_file(options.limits_file, kLargestTable), options.limits_file),
        order.terms);
  }
  return order;
}

void deliver(const std::function<void(std::ostream&)>& write, const std::string& file) {
  file.empty() ? write(std::cout) : write_file(file, write);
}

void deliver_verdict(Database& store, const Setup& setup, const report::Order& order,
                     const std::string& file) {
  const TextSource text = report::assess(store, setup, order);
  deliver([&](std::ostream& out) { pour(text, out); }, file);
}

// A reader who may not open the folder's settings gets times in UTC, which say so.
TimeZone zone_of_instrument(const fs::path& folder) try {
  const std::optional<SettingLayers> saved =
      fs::exists(folder / "private")
          ? read_saved_settings(PrivateFolder(folder), kSettingsFiles.front())
          : std::nullopt;
  return saved ? zone_in(overlaid(saved->base, saved->uploaded)) : TimeZone();
} catch (const std::runtime_error&) {
  return {};
}

// The folder's instrument may be running, so the folder is not locked.
void report_on_folder(const ReportOptions& options, report::Order order) {
  const SignalOptions& source = options.signal;
  const fs::path path = DataFolder::store_in(source.source);
  if (!fs::exists(path)) {
    throw InputError(
        "{}: not a data folder, since it has no {}; `analyze --out` reports on a folder of "
        "recordings",
        source.source, path.filename().string());
  }
  const GridHints& grid = source.grid;
  if (source.concern_a_recording() || grid.wiring || grid.nominal_voltage ||
      grid.nominal_frequency) {
    throw InputError("{}: stored results keep the channels and nominal values that they had",
                     source.source);
  }
  Database store = open_store(path.string());
  const std::vector<int64_t> setups = setups_begun_before(store, Utc::max());
  if (setups.empty()) {
    throw InputError("{}: has no results yet; the first come after a whole 10 min interval",
                     source.source);
  }
  if (order.zone == TimeZone()) {
    order.zone = zone_of_instrument(source.source);
  }
  deliver_verdict(store, load_setup(store, setups.back()), order, options.out);
}

}  // namespace

void make_report(const ReportOptions& options, const FabricFactory& make_fabric) {
  const Settings settings = read_settings(options.signal);
  report::Order order = order_of(options, settings);
  if (std::error_code absent; fs::equivalent(options.out, options.signal.source, absent)) {
    throw InputError("{}: the report would replace its own source", options.out);
  }
  if (fs::is_directory(options.signal.source)) {
    report_on_folder(options, order);
    return;
  }
  AnalyzeOptions whole;
  whole.signal = options.signal;
  whole.signal.start = whole.signal.end = std::nullopt;
  const Signal signal = open_finite_signal(whole.signal, settings);
  Database store = open_store("");
  // Whoever names a standard, limits or a period wants a verdict, however short the recording is.
  const bool wants_verdict = order.format == report::Format::kJson || !options.standards.empty() ||
                             order.start || order.end || !options.limits_file.empty();
  ShortRecordingReport events(whole.signal, signal, store);
  const Analysis analysis =
      collect(whole, signal, store, make_fabric, {wants_verdict ? nullptr : &events});
  log_later_warnings(analysis);
  if (!wants_verdict && is_short_recording(analysis)) {
    deliver([&](std::ostream& out) { events.write_page(analysis, settings, out); }, options.out);
    return;
  }
  order.start = order.start.value_or(signal.setup.start);
  order.end = order.end.value_or(analysis.summary.end);
  deliver_verdict(store, signal.setup, order, options.out);
}

}  // namespace sagitta::app
