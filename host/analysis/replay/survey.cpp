#include "host/analysis/replay/survey.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/analysis/replay/frequency_watch.hpp"
#include "host/analysis/replay/input_reader.hpp"
#include "host/analysis/replay/line_closure.hpp"
#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/base/vectorised.hpp"
#include "host/settings/lane_value.hpp"

namespace sagitta::replay {
namespace {

// Gaps are replayed too, so without a limit a damaged time stamp could cost days.
constexpr double kLongestGapsSeconds = 3600;

using Counts = std::array<int64_t, abi::kChannels>;  // For each input

// One channel without values makes a gap of every row.
std::string remark_on_missing(const Counts& missing, const recording::Header& header,
                              const Patch& patch) {
  const auto* most = std::ranges::max_element(missing);
  const std::optional<size_t> channel = patch.channel_of(most - missing.begin());
  if (*most == 0 || !channel) {
    return "";
  }
  return fmt::format(
      "; channel {} {} has no value in {} of them, so choose others with --voltages or --currents",
      *channel + 1, quote(header.analog.at(*channel).name), *most);
}

// The largest size of each input's values, and of its steps from one sample to the next.
class Peaks {
 public:
  SAGITTA_VECTORISED void add(std::span<const Inputs> rows) {
    Inputs before = last_.value_or(rows.front());
    Inputs sizes = sizes_;
    Inputs steps = steps_;
    for (const Inputs& row : rows) {
#pragma omp simd
      for (size_t input = 0; input < abi::kChannels; ++input) {
        const double size = std::abs(row[input]);
        const double step = std::abs(row[input] - before[input]);
        sizes[input] = size > sizes[input] ? size : sizes[input];
        steps[input] = step > steps[input] ? step : steps[input];
        before[input] = row[input];
      }
    }
    last_ = before;
    sizes_ = sizes;
    steps_ = steps;
  }

  // Both are of the four inputs from `first` on.
  double size(size_t first) const { return largest_of(sizes_, first); }
  double step(size_t first) const { return largest_of(steps_, first); }

 private:
  static double largest_of(const Inputs& values, size_t first) {
    return std::ranges::max(std::span(values).subspan(first, abi::kPairs));
  }

  std::optional<Inputs> last_;
  Inputs sizes_{};
  Inputs steps_{};
};

// Gathers what the survey reports.
class Surveyor {
 public:
  Surveyor(const recording::Recording& recording, const Patch& patch, int nominal_frequency)
      : recording_(recording),
        patch_(patch),
        wiring_(wiring_row(patch.wiring())),
        nominal_frequency_(nominal_frequency),
        // Times are rounded, so a step may be a little longer than its rate gives.
        longest_usable_step_(1.001 / (kFewestSamplesPerCycle * nominal_frequency)),
        has_three_lines_(patch.has_only_line_voltages() && patch.phase_voltages() == abi::kPhases),
        closure_(nominal_frequency),
        reader_(recording, patch),
        survey_{.levels = LevelCensus(patch, nominal_frequency)} {}

  Survey run() {
    while (const Stretch* stretch = reader_.next()) {
      add_first(*stretch);
      if (stretch->values.size() > 1) {
        add_steady(stretch->values.subspan(1), stretch->times.subspan(1));
      }
    }
    return finish();
  }

 private:
  void add_first(const Stretch& stretch) {
    const double time = stretch.times[0];
    const double step = time - std::exchange(previous_time_, time);
    const std::span<Inputs> row = stretch.values.first(1);
    check_gaps(time, step);
    if (has_missing(row[0])) {
      count_missing(row[0]);
      return;
    }
    to_phase_voltages(row, step);
    check_size(row[0]);
    add_peaks(row);

    const bool is_usable = step > 0 && step <= longest_usable_step_ && !stretch.after_break;
    if (std::exchange(follows_missing_, false) || !is_usable || step > 1.5 * previous_step_) {
      survey_.levels.note_gap();
      frequency_.note_gap();
    }
    if (is_usable) {
      add_levels(row, step);
    }
    frequency_.add(stretch.times.first(1), row, wiring_.first_judged_lane());
    previous_step_ = step;
  }

  // These have the step of the sample before them.
  void add_steady(std::span<Inputs> rows, std::span<const double> times) {
    to_phase_voltages(rows, previous_step_);
    add_peaks(rows);
    add_levels(rows, previous_step_);
    frequency_.add(times, rows, wiring_.first_judged_lane());
    previous_time_ = times.back();
  }

  void check_gaps(double time, double step) const {
    const double earlier_gaps = time - step - usable_seconds_;
    const double gaps = earlier_gaps + (step > longest_usable_step_ ? step : 0);
    if (std::isnan(gaps) || gaps > kLongestGapsSeconds) {
      throw InputError("{}: the gaps up to here last longer than the limit of an hour",
                       reader_.place());
    }
  }

  void count_missing(const Inputs& values) {
    for (size_t input = 0; input < missing_.size(); ++input) {
      missing_.at(input) += std::isfinite(values.at(input)) ? 0 : 1;
      over_range_ += std::isinf(values.at(input)) ? 1 : 0;
    }
    follows_missing_ = true;
  }

  void to_phase_voltages(std::span<Inputs> rows, double step) {
    if (!patch_.has_only_line_voltages()) {
      return;
    }
    for (Inputs& row : rows) {
      if (has_three_lines_ && step <= longest_usable_step_) {
        closure_.add(row, step);
      }
      patch_.to_phase_voltages(row);
    }
  }

  void check_size(const Inputs& values) const {
    if (std::ranges::any_of(values, [](double value) { return std::abs(value) > kLargestValue; })) {
      throw InputError("{}: a value is larger than {:g}; check the channels' multipliers",
                       reader_.place(), kLargestValue);
    }
  }

  void add_peaks(std::span<Inputs> rows) {
    if (wiring_.currents == CurrentInputs::kOuterPhases) {
      for (Inputs& row : rows) {
        survey_.peak_current = std::max(survey_.peak_current, std::abs(row[abi::kLaneI2]));
        row[abi::kLaneI2] = -(row[abi::kLaneI1] + row[abi::kLaneI3]);
      }
    }
    peaks_.add(rows);
  }

  void add_levels(std::span<const Inputs> rows, double step) {
    usable_seconds_ += step * static_cast<double>(rows.size());
    // One long step between short ones is a gap, and no lower rate.
    longest_step_ = std::max(longest_step_, std::min(step, previous_step_));
    survey_.levels.add(rows, step);
  }

  Survey finish() {
    survey_.samples = reader_.samples_read();
    survey_.peak_voltage = peaks_.size(abi::kLaneV1);
    survey_.peak_current = std::max(survey_.peak_current, peaks_.size(abi::kLaneI1));
    survey_.largest_current_step = peaks_.step(abi::kLaneI1);
    const std::string over_range = fmt::format(
        "{} samples are beyond the recorder's range, and count as missing", over_range_);
    if (!survey_.levels.saw_a_cycle()) {
      throw InputError(
          "{}: its {} samples do not hold one cycle of {} Hz with at least {} samples in it{}",
          recording_.data_name, survey_.samples, nominal_frequency_, kFewestSamplesPerCycle,
          over_range_ > 0 ? "; " + over_range
                          : remark_on_missing(missing_, recording_.header, patch_));
    }
    survey_.lowest_rate = 1 / (longest_step_ > 0 ? longest_step_ : longest_usable_step_);
    if (over_range_ > 0) {
      survey_.warnings.push_back(over_range);
    }
    if (const std::optional<std::string> warning = frequency_.warning()) {
      survey_.warnings.push_back(*warning);
    }
    survey_.odd_line = closure_.odd_line();
    if (survey_.odd_line) {
      survey_.warnings.push_back(fmt::format(
          "the three line voltages should add up to zero, but their sum reaches {:.0f} % of their "
          "level; {} is measured as recorded, and the other two are not reliable there",
          100 * closure_.largest_error(), kLaneNames.at(abi::kLaneU12 + *survey_.odd_line).phase));
    }
    return survey_;
  }

  const recording::Recording& recording_;
  const Patch& patch_;
  const WiringRow& wiring_;
  int nominal_frequency_;
  double longest_usable_step_;
  bool has_three_lines_;
  LineClosure closure_;
  InputReader reader_;
  Survey survey_;
  FrequencyWatch frequency_;
  double usable_seconds_ = 0;
  double previous_step_ = 0;
  double longest_step_ = 0;
  double previous_time_ = 0;
  Peaks peaks_;
  Counts missing_{};
  int64_t over_range_ = 0;
  bool follows_missing_ = false;
};

}  // namespace

Survey survey_recording(const recording::Recording& recording, const Patch& patch,
                        int nominal_frequency) {
  return Surveyor(recording, patch, nominal_frequency).run();
}

}  // namespace sagitta::replay
