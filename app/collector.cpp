#include "app/collector.hpp"

#include "host/analysis/replay/recorded.hpp"
#include "host/base/input_error.hpp"
#include "host/base/json.hpp"
#include "host/base/log.hpp"
#include "host/fabric/signal/read_ahead_source.hpp"
#include "host/formats/raw/open.hpp"
#include "host/live/reception.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/intervals.hpp"
#include "host/storage/store/short_time.hpp"

namespace sagitta::app {
namespace {

class Collector final : public Listener {
 public:
  Collector(Database& store, const Setup& setup, Period period, std::vector<Listener*> others)
      : store_(store), period_(period), others_(std::move(others)), short_time_(setup) {
    std::erase(others_, nullptr);
  }

  void on_interval(const Interval& interval) override {
    if (interval.period == period_ || interval.period != Period::k150Cycles) {
      save_interval(store_, interval, variables_of(interval.period));
    }
    if (interval.period == Period::k150Cycles) {
      save(short_time_.add(interval));
    }
    for (Listener* other : others_) {
      other->on_interval(interval);
    }
  }

  void on_end() override { save(short_time_.finish()); }

  void on_event(const Event& event, const Waveform* waveform) override {
    save_event(store_, event);
    for (Listener* other : others_) {
      other->on_event(event, waveform);
    }
  }

  void on_loss(const Loss& loss) override { losses_.push_back(loss.cause); }

  const std::vector<std::string>& losses() const { return losses_; }

 private:
  void save(const std::optional<ShortTimeBlock>& block) {
    if (block) {
      save_short_time(store_, *block);
    }
  }

  Database& store_;
  Period period_;
  std::vector<Listener*> others_;
  ShortTimeCollector short_time_;
  std::vector<std::string> losses_;
};

std::vector<std::string> warnings_about(const Summary& summary) {
  std::vector<std::string> warnings;
  if (summary.from_half_cycles) {
    warnings.emplace_back(
        "the usable signal is too short for a 10/12-cycle window: the summary has only RMS values, "
        "from Urms(1/2)");
  }
  if (summary.missing > Duration::zero()) {
    warnings.push_back(fmt::format("{:.3f} s have no usable samples and were not judged",
                                   to_seconds(summary.missing)));
  }
  if (summary.clipped) {
    warnings.emplace_back("the signal exceeds the converter's range, so some values are too low");
  }
  return warnings;
}

}  // namespace

Settings read_settings(const SignalOptions& options) {
  return parse_settings(JsonField::parse(to_json(settings_of(options)), ""));
}

void follow_tariffs(const Settings& settings, Signal& signal) {
  signal.conditions.tariffs_at = [&settings](Utc time) {
    return settings.meter.tariffs.at(time, settings.zone);
  };
}

Signal open_finite_signal(const SignalOptions& options, const Settings& settings) {
  const std::string& file = options.source;
  if (live::names_a_live_source(file) && file != raw::kStandardInput) {
    throw InputError("{}: never ends; `serve` measures it, or capture it into a file with tcpdump",
                     file);
  }
  const bool is_folder = std::filesystem::is_directory(file);
  if (is_folder && options.concern_a_recording()) {
    throw InputError("{}: a data folder takes none of the options for recordings", file);
  }
  if (!is_folder && (options.start || options.end)) {
    throw InputError("{}: --start and --end are for a data folder", file);
  }
  Signal signal = is_folder
                      ? replay::replay_samples(file, options.start.value_or(Utc::min()),
                                               options.end.value_or(Utc::max()), settings.config)
                      : open_signal(options, settings.config);
  follow_tariffs(settings, signal);
  if (signal.endless) {
    throw InputError("{}: never ends; to be analysed, a scenario needs a \"duration_s\"", file);
  }
  return signal;
}

Analysis collect(const AnalyzeOptions& options, const Signal& signal, Database& store,
                 const FabricFactory& make_fabric, std::vector<Listener*> others, Threads threads) {
  Collector collector(store, signal.setup, options.period, std::move(others));
  std::optional<ReadAheadSource> ahead;
  const bool shares_work = threads == Threads::kSeveral && has_a_second_core();
  const auto fabric = make_fabric(shares_work ? ahead.emplace(*signal.source) : *signal.source);
  if (shares_work) {
    fabric->allow_working_ahead();
  }
  Analysis analysis{options, signal, measure(*fabric, signal.setup, collector, signal.conditions),
                    store, signal.warnings};
  for (const auto& found : {collector.losses(), warnings_about(analysis.summary)}) {
    std::ranges::copy(found, std::back_inserter(analysis.warnings));
  }
  return analysis;
}

void log_later_warnings(const Analysis& analysis) {
  for (const std::string& warning :
       std::span(analysis.warnings).subspan(analysis.signal.warnings.size())) {
    log_warning("{}", warning);
  }
}

}  // namespace sagitta::app
