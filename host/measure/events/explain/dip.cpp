#include "host/measure/events/explain/dip.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "host/measure/events/explain/fault_distance.hpp"
#include "host/measure/events/explain/stages.hpp"
#include "host/settings/lane_value.hpp"

namespace sagitta::explain {
namespace {

constexpr int kCycle = Oscillogram::kCycle;

// In percent of nominal.
constexpr double kLowestWithAngle = 5;
constexpr double kDeadPercent = 20;
constexpr double kDeepestStart = 55;  // Of a motor or a transformer
constexpr double kDeepestLoadStep = 75;

// Protection clears a fault within this time. A shallow, balanced dip of over a second may be a
// load.
constexpr double kLongestFaultS = 3;
constexpr double kLongestShallowFaultS = 1;
constexpr double kShortestMotorStartS = 0.15;

class DipJudge {
 public:
  DipJudge(const Event& dip, const Oscillogram& record, const Setup& setup, const Staging& staging,
           const Signature& signature)
      : dip_(dip),
        record_(record),
        setup_(setup),
        staging_(staging),
        signature_(signature),
        first_(staging.stages.front()),
        view_(View::of(setup)) {}

  // That of the phase which is lowest in the first stage.
  std::optional<double> phase_jump() const {
    const auto percent = [this](uint32_t lane) {
      return 100 * std::abs(during(lane)) / setup_.nominal(lane);
    };
    const uint32_t lane = std::ranges::min(setup_.event_lanes(), {}, percent);
    return signature_.is_steady && percent(lane) >= kLowestWithAngle
               ? std::optional(angle_of(during(lane) / before(lane)))
               : std::nullopt;
  }

  void find_cause(Explanation& explanation) const {
    if (dip_.has(kInfoFalse)) {
      return;
    }
    const bool recovers_slowly =
        !staging_.ends_with_step && !dip_.open && first_.magnitude >= kDeepestStart;
    if (has_inrush_harmonic()) {
      explanation.cause =
          recovers_slowly || draws_inrush_current() ? kCauseEnergising : kCauseUnknown;
      return;
    }
    const std::optional<FaultType> type =
        view_.has_three_voltages
            ? classify_fault(signature_, carries_fault_current(), dip_.has(kInfoUpstream), setup_)
            : std::nullopt;
    const bool is_balanced = type && type->kind == FaultType::Kind::kThreePhases;
    if (recovers_slowly && is_balanced) {
      explanation.cause = is_like_a_motor() ? kCauseMotorStart : kCauseUnknown;
    } else if (type && !recovers_slowly && signature_.is_steady && runs_like_a_fault(is_balanced)) {
      explanation.cause = kCauseFault;
      explanation.fault = describe(*type);
    }
  }

 private:
  Phasor before(uint32_t lane) const { return lane_value(signature_.before, lane); }
  Phasor during(uint32_t lane) const { return lane_value(signature_.during.fundamental, lane); }

  // The largest magnitude that a function of the lanes has.
  template <typename Function>
  static double largest(const std::vector<uint32_t>& lanes, Function of_lane) {
    double found = 0;
    for (const uint32_t lane : lanes) {
      found = std::max(found, std::abs(of_lane(lane)));
    }
    return found;
  }

  double largest_change(const std::vector<uint32_t>& lanes) const {
    return largest(lanes, [this](uint32_t lane) { return during(lane) - before(lane); });
  }

  double largest_second_harmonic(const std::vector<uint32_t>& lanes) const {
    return largest(lanes, [this](uint32_t lane) {
      return lane_value(signature_.during.second_harmonic, lane);
    });
  }

  // A core that saturates on one side draws even harmonics through the source.
  bool has_inrush_harmonic() const {
    const std::vector<uint32_t> lanes = setup_.event_lanes();
    return largest_second_harmonic(lanes) > 0.2 * largest_change(lanes);
  }

  bool draws_inrush_current() const {
    const std::vector<uint32_t> lanes = setup_.phase_currents();
    return dip_.has(kInfoDownstream) && first_.magnitude >= kDeepestStart &&
           record_.point_at(first_.duration_s) >= 3 * kCycle &&
           largest_second_harmonic(lanes) > 0.2 * largest_change(lanes);
  }

  // A motor at rest draws a current that lags by about 60 to 80 degrees.
  bool is_like_a_motor() const {
    const bool lags =
        !carries_fault_current() ||
        angle_of(
            Sequences::of(signature_.during.fundamental, abi::kLaneV1, signature_.order).positive /
            signature_.current_change().positive) > 40;
    return lags && first_.duration_s >= kShortestMotorStartS;
  }

  // A phase's current has risen, and the currents belong to the voltages. Were two of them swapped,
  // the load would turn backwards, and the negative sequence not flow through a source's impedance.
  bool carries_fault_current() const {
    if (!dip_.has(kInfoDownstream) || !view_.has_three_currents) {
      return false;
    }
    const Sequences voltage = signature_.voltage_change();
    const Sequences current = signature_.current_change();
    const bool fits = is_displacement(voltage) ||
                      std::abs(voltage.negative) < 0.2 * std::abs(voltage.positive) ||
                      turned(-voltage.negative / current.negative, -60).real() > 0;
    const Sequences load = Sequences::of(signature_.before, abi::kLaneI1, signature_.order);
    const bool turns_backwards =
        std::abs(load.negative) >
        std::max(1.3 * std::abs(load.positive), 0.02 * setup_.grid.nominal_current);
    const uint32_t lane = fault_lane();
    return fits && !turns_backwards &&
           (is_displacement(voltage) || std::abs(during(lane)) > std::abs(before(lane)));
  }

  uint32_t fault_lane() const {
    return std::ranges::max(setup_.phase_currents(), {}, [this](uint32_t lane) {
      return std::abs(during(lane) - before(lane));
    });
  }

  // Without its current, a dead bus may be an open breaker, and a lasting dip a blown fuse of a
  // voltage transformer or a broken conductor. An earth fault on an isolated network may last for
  // hours.
  bool runs_like_a_fault(bool is_balanced) const {
    if (is_balanced && first_.magnitude > kDeepestLoadStep) {
      return staging_.ends_with_step && first_.duration_s <= kLongestShallowFaultS;
    }
    if (carries_fault_current() ||
        (view_.has_zero_voltage && is_displacement(signature_.voltage_change()))) {
      return true;
    }
    const bool is_dead = is_balanced && staging_.highest.front() < kLowestWithAngle;
    const bool currents_disagree = dip_.has(kInfoDownstream) && view_.has_three_currents &&
                                   std::abs(during(fault_lane())) <= std::abs(before(fault_lane()));
    return !is_dead && !currents_disagree && first_.duration_s <= kLongestFaultS;
  }

  GridFault describe(const FaultType& type) const {
    GridFault fault{type.name(), type.is_beyond_transformer};
    const bool has_current = carries_fault_current();
    const bool stands_out =
        has_current && std::abs(during(fault_lane())) > 1.5 * std::abs(before(fault_lane()));
    if (const std::optional<int> end = stands_out ? end_of_current() : end_of_first_stage()) {
      fault.clearing_s = record_.seconds_of(*end - signature_.inception);
    }
    // Phasors need a whole cycle within the fault.
    if (has_current && !dip_.has(kInfoClipped) &&
        fault.clearing_s.value_or(HUGE_VAL) >= record_.seconds_of(kCycle)) {
      fault.current_a =
          stands_out ? largest(setup_.phase_currents(), std::bind_front(&DipJudge::during, this))
                     : largest_change(setup_.phase_currents());
      fault.distance_km = distance_to_fault(signature_, type, setup_);
    }
    return fault;
  }

  // The zero of the current after the last crest of the fault, on the last phase to clear.
  std::optional<int> end_of_current() const {
    const auto magnitude_at = [this](int point) {
      return largest(setup_.phase_currents(),
                     [&](uint32_t lane) { return record_.value(lane, point); });
    };
    const double load = std::numbers::sqrt2 *
                        largest(setup_.phase_currents(), std::bind_front(&DipJudge::before, this));
    const double threshold =
        load + (std::numbers::sqrt2 * std::abs(during(fault_lane())) - load) / 4;
    int last_high = signature_.inception;
    for (int point = last_high; point <= last_high + kCycle; ++point) {
      if (std::isnan(record_.value(fault_lane(), point))) {
        return std::nullopt;
      }
      last_high = magnitude_at(point) > threshold ? point : last_high;
    }
    const uint32_t lane = std::ranges::max(setup_.phase_currents(), {}, [&](uint32_t one) {
      return std::abs(record_.value(one, last_high));
    });
    int end = last_high + 1;
    for (const double high = record_.value(lane, last_high);
         end < last_high + kCycle / 4 && record_.value(lane, end) / high > 0.1;) {
      ++end;
    }
    return end;
  }

  // Where the voltage steps back up or is switched off. A fault that goes on to other phases has
  // not ended.
  std::optional<int> end_of_first_stage() const {
    size_t last = 0;
    const std::vector<DipStage>& stages = staging_.stages;
    while (last + 1 < stages.size() && stages[last + 1].magnitude < kDeepestLoadStep &&
           staging_.highest[last + 1] >= kDeadPercent) {
      ++last;
    }
    if (last + 1 == stages.size() && dip_.open) {
      return std::nullopt;
    }
    const int stamp = record_.point_at(stages[last].offset_s + stages[last].duration_s);
    const int from = std::max(stamp - 2 * kCycle, signature_.inception + kCycle + kCycle / 8);
    return record_.find_step(voltage_channels(setup_), from, stamp + kCycle / 4)
        .value_or(stamp - 3 * kCycle / 4);
  }

  const Event& dip_;
  const Oscillogram& record_;
  const Setup& setup_;
  const Staging& staging_;
  const Signature& signature_;
  const DipStage& first_;
  View view_;
};

// `cleared_s` is when the fault ended, from the dip's start.
void name_stages(Staging& staging, bool is_fault, double cleared_s) {
  bool has_been_dead = false;
  for (size_t index = 0; index < staging.stages.size(); ++index) {
    DipStage& stage = staging.stages[index];
    const bool is_after_fault = stage.offset_s + stage.duration_s / 2 > cleared_s;
    const bool is_dead =
        staging.highest[index] < kDeadPercent || (is_after_fault && stage.magnitude < kDeadPercent);
    if (!is_fault) {
      stage.kind = staging.highest[index] < kLowestWithAngle ? kInterruption : kDip;
    } else if (index == 0 || (!is_after_fault && (!is_dead || std::isfinite(cleared_s)))) {
      stage.kind = kStageFault;
    } else if (is_dead) {
      stage.kind = kStageDeadTime;
      has_been_dead = true;
    } else {
      stage.kind = has_been_dead ? kStageReclosing : kStageClearing;
    }
  }
}

}  // namespace

Explanation explain_dip(const Event& dip, const Oscillogram& record, const Setup& setup) {
  Explanation explanation;
  Staging staging = find_stages(dip, record.seconds_of(kCycle), setup);
  double cleared_s = HUGE_VAL;
  if (const std::optional<Signature> signature =
          staging.stages.empty()
              ? std::nullopt
              : Signature::find(record, staging.stages.front().duration_s, setup)) {
    const DipJudge judge(dip, record, setup, staging, *signature);
    explanation.phase_jump_deg = judge.phase_jump();
    judge.find_cause(explanation);
    if (explanation.fault) {
      cleared_s = record.seconds_of(signature->inception) +
                  explanation.fault->clearing_s.value_or(HUGE_VAL);
    }
  }
  name_stages(staging, explanation.fault.has_value(), cleared_s);
  explanation.stages = std::move(staging.stages);
  return explanation;
}

}  // namespace sagitta::explain
