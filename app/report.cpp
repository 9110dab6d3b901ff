#include <deque>
#include <future>
#include <iostream>
#include <sstream>

#include "app/collector.hpp"
#include "app/event_report.hpp"
#include "app/pqdif_sources.hpp"
#include "app/remote_report.hpp"
#include "host/analysis/report/assessment.hpp"
#include "host/analysis/report/fleet/views.hpp"
#include "host/base/encoding.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/json.hpp"
#include "host/base/log.hpp"
#include "host/base/text.hpp"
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

using Writer = std::function<void(std::ostream&)>;
using Delivery = std::function<void(const Writer&)>;

void deliver_verdict(Database& store, const Setup& setup, const report::Order& order,
                     const Delivery& deliver) {
  const TextSource text = report::assess(store, setup, order);
  deliver([&](std::ostream& out) { pour(text, out); });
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
void report_on_folder(const SignalOptions& source, report::Order order, const Delivery& deliver) {
  const fs::path path = DataFolder::store_in(source.source);
  if (!fs::exists(path)) {
    throw InputError(
        "{}: not a data folder, since it has no {}, and it has no PQDIF files either; `analyze "
        "--out` reports on a folder "
        "of recordings",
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
  deliver_verdict(store, load_setup(store, setups.back()), order, deliver);
}

class Reporter {
 public:
  Reporter(const ReportOptions& options, const FabricFactory& make_fabric)
      : options_(options),
        make_fabric_(make_fabric),
        settings_(read_settings(options.signal)),
        order_(order_of(options, settings_)),
        sources_(group_by_site(options.sources, options.signal, settings_.config)) {}

  void run() const {
    const Delivery deliver = [this](const Writer& write) {
      options_.out.empty() ? write(std::cout) : write_file(options_.out, write);
    };
    if (sources_.size() == 1) {
      report_on(sources_.front(), order_, deliver);
      return;
    }
    const std::vector<report::FleetSite> sites = survey_all();
    deliver([&](std::ostream& out) {
      out << (order_.format == report::Format::kJson ? report::fleet_json(sites)
                                                     : report::fleet_html(sites, order_.zone));
    });
    if (std::ranges::none_of(sites, [](const auto& site) { return site.error.empty(); })) {
      throw InputError("none of the sites gave a report");
    }
  }

 private:
  // Instruments work side by side, so that those that are silent cost one timeout together. Files
  // and folders are read by this thread, one at a time.
  std::vector<report::FleetSite> survey_all() const {
    constexpr size_t kMostAtOnce = 32;
    std::vector<report::FleetSite> sites;
    std::deque<std::future<report::FleetSite>> begun;
    for (auto next = sources_.begin(); sites.size() < sources_.size();) {
      for (; next != sources_.end() && begun.size() < kMostAtOnce; ++next) {
        begun.push_back(std::async(is_url(next->given) ? std::launch::async : std::launch::deferred,
                                   &Reporter::survey, this, std::cref(*next)));
      }
      const report::FleetSite& site = sites.emplace_back(begun.front().get());
      begun.pop_front();
      if (!site.error.empty()) {
        log_warning("no report from {}: {}", site.name, site.error);
      }
    }
    return sites;
  }

  report::FleetSite survey(const SiteSource& source) const {
    const std::string label = printable(to_utf8(source.given));
    try {
      report::Order order = order_;
      order.format = report::Format::kJson;
      std::ostringstream text;
      report_on(source, order, [&text](const Writer& write) { write(text); });
      return report::FleetSite::read(label, JsonField::parse(text.str(), label));
    } catch (const std::runtime_error& failure) {
      return {.source = label, .name = label, .error = printable(to_utf8(failure.what()))};
    }
  }

  void report_on(const SiteSource& site, const report::Order& order,
                 const Delivery& deliver) const {
    const std::string& source = site.given;
    if (!site.files.empty()) {
      report_on_pqdif(site.files, order, deliver);
      return;
    }
    if (is_url(source)) {
      InstrumentAccess access = options_.instruments;
      access.url = source;
      const std::string text = fetch_report(access, order);
      deliver([&](std::ostream& out) { out << text; });
      return;
    }
    SignalOptions signal = options_.signal;
    signal.source = source;
    fs::is_directory(source) ? report_on_folder(signal, order, deliver)
                             : report_on_signal(signal, order, deliver);
  }

  void report_on_pqdif(const std::vector<importing::FileSurvey>& files, report::Order order,
                       const Delivery& deliver) const {
    Database store = open_store("");
    const importing::Outcome outcome =
        import_readable(store, files, {settings_.config, options_.stamps}, make_fabric_);
    if (!outcome.omissions.by_reason().empty()) {
      log_info("some channels were left out; `sagitta import` lists them");
    }
    for (const importing::FileSurvey& file : files) {
      if (!file.damage.empty()) {
        order.notes.push_back(fmt::format("The file {} could not be read whole.",
                                          quote(to_utf8(file.path.filename().string()))));
      }
    }
    deliver_verdict(store, outcome.setup, order, deliver);
  }

  void report_on_signal(const SignalOptions& source, report::Order order,
                        const Delivery& deliver) const {
    AnalyzeOptions whole;
    whole.signal = source;
    whole.signal.start = whole.signal.end = std::nullopt;
    const Signal signal = open_finite_signal(whole.signal, settings_);
    Database store = open_store("");
    // Whoever names a standard, limits or a period wants a verdict, however short the recording is.
    const bool wants_verdict = order.format == report::Format::kJson ||
                               !options_.standards.empty() || order.start || order.end ||
                               !options_.limits_file.empty();
    ShortRecordingReport events(whole.signal, signal, store);
    const Analysis analysis =
        collect(whole, signal, store, make_fabric_, {wants_verdict ? nullptr : &events});
    log_later_warnings(analysis);
    if (!wants_verdict && is_short_recording(analysis)) {
      deliver([&](std::ostream& out) { events.write_page(analysis, settings_, out); });
      return;
    }
    order.start = order.start.value_or(signal.setup.start);
    order.end = order.end.value_or(analysis.summary.end);
    deliver_verdict(store, signal.setup, order, deliver);
  }

  const ReportOptions& options_;
  const FabricFactory& make_fabric_;
  Settings settings_;
  report::Order order_;
  std::vector<SiteSource> sources_;
};

}  // namespace

void make_report(const ReportOptions& options, const FabricFactory& make_fabric) {
  for (const std::string& source : options.sources) {
    if (std::error_code absent; fs::equivalent(options.out, source, absent)) {
      throw InputError("{}: the report would replace its own source", options.out);
    }
    // A report may go to a customer, and it names its sources.
    if (is_url(source) && source.find('@') != std::string::npos) {
      throw InputError("a URL must not hold a login; give --user, and SAGITTA_PASSWORD");
    }
  }
  Reporter(options, make_fabric).run();
}

}  // namespace sagitta::app
