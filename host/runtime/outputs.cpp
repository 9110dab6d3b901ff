#include "host/runtime/outputs.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/runtime/settings.hpp"

namespace sagitta {

Outputs::Running::Running(Outputs& outputs, const OutputContext& context) : outputs_(outputs) {
  try {
    outputs.tell(&Output::follow, *context.settings());
    for (Entry& entry : outputs.entries_) {
      const auto take_turn = [&context, &entry](const std::stop_token& token) {
        const int revision = context.settings_revision();
        entry.output->follow(*context.settings());
        entry.followed_revision = revision;
        entry.output->work(token);
      };
      if (entry.kind.pause > Duration::zero()) {
        tickers_.emplace_back(entry.kind.pause, take_turn);
      }
    }
  } catch (...) {
    stop();
    throw;
  }
}

Outputs::Running::~Running() {
  stop();
}

void Outputs::Running::stop() {
  tickers_.clear();
  outputs_.tell(&Output::stop);
}

void Outputs::make(const std::vector<OutputKind>& kinds, OutputContext& context) {
  context_ = &context;
  for (const OutputKind& kind : kinds) {
    Entry& entry = entries_.emplace_back();
    entry.kind = kind;
    entry.output = kind.make(context);
  }
}

bool Outputs::have_followed(int revision) const {
  return std::ranges::all_of(entries_, [revision](const Entry& entry) {
    return entry.kind.options.empty() || entry.followed_revision >= revision;
  });
}

std::map<std::string, std::string> Outputs::settings_not_in_force() const {
  constexpr const char* kOutranked = "the command line gives {}, and outranks this setting";
  std::map<std::string, std::string> causes = context_->state().output_faults;
  std::erase_if(causes, [](const auto& fault) {
    return find_setting(settings_schema(), fault.first) == nullptr;
  });
  for (const auto& [key, port] : context_->endpoints().ports) {
    causes.emplace(key, fmt::format(kOutranked, fmt::format("port {}", port)));
  }
  for (const auto& [key, device] : context_->endpoints().devices) {
    causes.emplace(key, fmt::format(kOutranked, device));
  }
  return causes;
}

bool Outputs::want_samples() const {
  return std::ranges::any_of(entries_,
                             [](const Entry& entry) { return entry.output->wants_samples(); });
}

std::vector<SubdeviceReading> Outputs::subdevices() const {
  std::vector<SubdeviceReading> all;
  for (const Entry& entry : entries_) {
    std::ranges::move(entry.output->subdevices(), std::back_inserter(all));
  }
  return all;
}

std::vector<Gauge> Outputs::gauges(Database& store) const {
  std::vector<Gauge> all;
  for (const Entry& entry : entries_) {
    std::ranges::move(entry.output->gauges(store), std::back_inserter(all));
  }
  return all;
}

Json Outputs::states(Database& store) const {
  Json all = Json::object();
  for (const Entry& entry : entries_) {
    all.add(entry.kind.name, entry.output->state(store));
  }
  return all;
}

}  // namespace sagitta
