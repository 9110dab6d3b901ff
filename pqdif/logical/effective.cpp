#include "pqdif/logical/effective.hpp"

#include <utility>

namespace pqdif {

void EffectiveRecords::add_source(const Place& place, std::optional<Time> effective) {
  if (std::exchange(group_has_observations_, false)) {
    groups_.emplace_back();
  }
  groups_.back().sources.push_back({place, effective.value_or(Time::min())});
}

void EffectiveRecords::add_settings(const Place& place, std::optional<Time> effective) {
  groups_.back().settings.push_back({place, effective.value_or(Time::min())});
}

const EffectiveRecords::Candidate* EffectiveRecords::in_effect(
    const std::vector<Candidate>& candidates, Time time) {
  const Candidate* best = nullptr;
  for (const Candidate& candidate : candidates) {
    if (candidate.effective <= time &&
        (best == nullptr || candidate.effective >= best->effective)) {
      best = &candidate;
    }
  }
  return best;
}

std::optional<EffectiveRecords::Choice> EffectiveRecords::choose(std::optional<Time> start) {
  std::vector<Candidate>& newest = groups_.back().sources;
  if (newest.empty()) {
    return std::nullopt;
  }
  const Time time = start.value_or(Time::max());
  if (!std::exchange(group_has_observations_, true) && in_effect(newest, time) == nullptr) {
    newest.back().effective = Time::min();
  }

  const Group* group = &groups_.back();
  const Candidate* source = &newest.back();
  for (auto earlier = groups_.rbegin(); earlier != groups_.rend(); ++earlier) {
    if (const Candidate* found = in_effect(earlier->sources, time)) {
      group = &*earlier;
      source = found;
      break;
    }
  }
  if (group->settings.empty()) {
    return Choice{source->place, std::nullopt};
  }
  const Candidate* settings = in_effect(group->settings, time);
  return Choice{source->place, (settings != nullptr ? *settings : group->settings.back()).place};
}

}  // namespace pqdif
