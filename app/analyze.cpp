#include <spdlog/spdlog.h>

#include <iostream>

#include "app/analysis.hpp"
#include "app/commands.hpp"
#include "app/out_folder.hpp"
#include "host/base/input_error.hpp"
#include "host/service/settings.hpp"
#include "host/store/events.hpp"
#include "host/store/intervals.hpp"
#include "host/store/schema.hpp"

namespace sagitta::app {
namespace {

// Results go to a temporary store, so that memory does not grow with the recording.
class Collector final : public Listener {
 public:
  Collector(Database& store, Period period, OutFolder* out)
      : store_(store), period_(period), out_(out) {}

  void on_interval(const Interval& interval) override {
    if (interval.period == period_) {
      save_interval(store_, interval, variables_of(period_));
    }
    if (out_ != nullptr) {
      out_->add(interval);
    }
  }

  void on_event(const Event& event, const Waveform* waveform) override {
    save_event(store_, event);
    if (out_ != nullptr) {
      out_->add(event, waveform);
    }
  }

  void on_loss(const Loss& loss) override { losses_.push_back(loss.cause); }

  const std::vector<std::string>& losses() const { return losses_; }

 private:
  Database& store_;
  Period period_;
  OutFolder* out_;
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

void analyze(const AnalyzeOptions& options, const sim::FabricFactory& make_fabric) {
  const std::string& file = options.signal.source;
  const Settings settings =
      parse_settings(JsonField::parse(to_json(settings_of(options.signal)), ""));
  sim::Signal signal = open_signal(options.signal, settings.config);
  signal.conditions.tariffs_at = [&settings](Utc time) {
    return settings.meter.tariffs.at(time, settings.zone);
  };
  if (signal.endless) {
    throw InputError("{}: never ends; to be analysed, a scenario needs a \"duration_s\"", file);
  }

  Database store = open_store("");
  const auto out = options.out_folder.empty()
                       ? nullptr
                       : std::make_unique<OutFolder>(options, signal.setup, store);
  Collector collector(store, options.period, out.get());
  Analysis analysis{
      options, signal,
      measure(*make_fabric(*signal.source), signal.setup, collector, signal.conditions), store,
      signal.warnings};
  for (const auto& found : {collector.losses(), warnings_about(analysis.summary)}) {
    for (const std::string& warning : found) {
      spdlog::warn("{}", warning);
      analysis.warnings.push_back(warning);
    }
  }

  if (out != nullptr) {
    out->finish(analysis.summary.end);
  }
  (options.json ? print_json : print_text)(analysis, std::cout);
}

}  // namespace sagitta::app
