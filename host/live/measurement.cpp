#include "host/live/measurement.hpp"

#include <fmt/format.h>

#include <utility>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"

namespace sagitta::live {
namespace {

using namespace std::chrono_literals;

constexpr Duration kOpening = 1s;
constexpr Duration kLongestFirstWait = 5s;
constexpr int kRowsBetweenAttending = 256;

std::string describe(TimeReference reference) {
  switch (reference) {
    case TimeReference::kPulse:
      return "the merging unit follows a global clock";
    case TimeReference::kLocalClock:
      return "the merging unit follows a local clock";
    case TimeReference::kSystemClock:
      return "time follows the system clock, which is synchronised";
    default:
      return "time follows no synchronised clock";
  }
}

}  // namespace

Measurement::Measurement(Reception& reception, SourceState source, replay::ChannelChoice choice,
                         Config config)
    : reception_(reception),
      inbox_(reception.inbox()),
      source_(std::move(source)),
      choice_(std::move(choice)),
      config_(std::move(config)),
      backlog_(inbox_),
      planner_(choice_),
      losses_(reception.origin(), inbox_.state().flaws) {}

// The last rows of a source are measured however few they are.
bool Measurement::has_opening() const {
  return backlog_.span() >= kOpening || (!backlog_.empty() && backlog_.is_complete());
}

PlannedRun Measurement::plan(RunPlanner& planner, recording::RowSupply rows) const {
  return planner.plan(*backlog_.description(), backlog_.opening(kOpening), std::move(rows),
                      config_);
}

Setup Measurement::first_setup(const std::function<bool()>& keep_going) {
  const Duration began = steady_clock();
  while (!has_opening() && !backlog_.is_complete() && !inbox_.state().trouble &&
         steady_clock() - began < kLongestFirstWait && keep_going()) {
    backlog_.gather();
  }
  const ReceiverState receiver = inbox_.state();
  if (receiver.needs_a_choice || (backlog_.empty() && inbox_.is_exhausted())) {
    throw InputError("{}", receiver.trouble.value_or(reception_.origin() + ": has no samples"));
  }
  try {
    if (has_opening()) {
      RunPlanner trial(choice_);
      return plan(trial, [] { return std::nullopt; }).signal.setup;
    }
  } catch (const InputError&) {
    if (inbox_.is_exhausted()) {
      throw;
    }
  }
  const Grid usual = usual_grid(config_.grid.wiring.value_or(Grid().wiring));
  Setup setup{config_, config_.grid.over(usual), {}, wall_clock()};
  setup.front_end.connected.set();
  return setup;
}

std::optional<Utc> Measurement::run(const Environment& environment) {
  environment_ = &environment;
  bool has_ended = false;
  while (environment.keep_going() && !has_ended) {
    attend();
    environment.take_new_config(config_);
    if (has_opening()) {
      measure_next_run();
    } else if (backlog_.is_complete()) {
      backlog_.pass_break();
      has_ended = backlog_.is_complete();
    } else {
      backlog_.gather();
    }
  }
  attend();
  if (const std::optional<Note> note = losses_.finish(inbox_.state().flaws)) {
    environment.note(*note);
  }
  return has_ended ? std::optional(end_.value_or(wall_clock())) : std::nullopt;
}

void Measurement::measure_next_run() {
  run_must_end_ = false;
  const size_t opening_rows = backlog_.opening(kOpening).size();
  try {
    run_ = plan(planner_, std::bind_front(&Measurement::next_row, this));
  } catch (const InputError& error) {
    // The few rows before a break say nothing about the source.
    if (backlog_.span() >= kOpening) {
      own_trouble_ = error.what();
    }
    backlog_.drop(opening_rows);
    inbox_.count(recording::Flaw::kUnmeasured, static_cast<int64_t>(opening_rows));
    return;
  }
  Signal& signal = run_->signal;
  own_trouble_ = run_->trouble;
  source_.station = signal.station;
  source_.sample_rate = signal.sample_rate;
  signal.conditions.is_synchronised = [this](Utc /*time*/) {
    return is_synchronised_;
  };
  attend();
  note_start(signal);
  end_ = environment_->measure(signal);
  run_.reset();
}

void Measurement::note_start(const Signal& signal) {
  const Setup& setup = signal.setup;
  environment_->note(
      {Severity::kInfo, "source started",
       fmt::format("{} samples a second from {}; {}", signal.sample_rate,
                   format_microseconds(setup.start), fmt::join(signal.guesses, "; ")),
       fmt::format("measuring {}, at {} and {} Hz", wiring_name(setup.grid.wiring),
                   describe_nominal_voltage(setup.grid), setup.grid.nominal_frequency)});
  for (const std::string& warning : signal.warnings) {
    if (std::ranges::count(noted_warnings_, warning) == 0) {
      environment_->note({Severity::kWarning, "source in doubt", warning, "measuring"});
    }
  }
  noted_warnings_ = signal.warnings;
}

std::optional<recording::TimedRow> Measurement::next_row() {
  if (--rows_until_attending_ < 0) {
    attend_to_run();
  }
  if (backlog_.empty()) {
    const Duration began = steady_clock();
    while (backlog_.empty() && !backlog_.is_complete() && !run_must_end_ &&
           steady_clock() - began < Backlog::kLongestGap) {
      backlog_.gather();
      attend_to_run();
    }
  }
  if (backlog_.empty() || run_must_end_) {
    return std::nullopt;
  }
  const recording::TimedRow row = backlog_.take();
  is_synchronised_ = (row.status & recording::kUnsynchronisedStatus) == 0;
  if (run_) {
    run_->watch.add(row);
  }
  return row;
}

// The signal reads its first rows while it is being planned, and has no run yet.
void Measurement::attend_to_run() {
  rows_until_attending_ = kRowsBetweenAttending;
  if (!run_ || run_must_end_) {
    return;
  }
  attend();
  const std::optional<std::string> reason = planner_.reason_to_replan(run_->watch, config_);
  if (reason) {
    environment_->note({Severity::kWarning, "source changed", *reason,
                        "measurement restarts, and the interval in progress is flagged"});
  }
  run_must_end_ = reason || !environment_->keep_going() || environment_->take_new_config(config_);
}

void Measurement::attend() {
  const ReceiverState receiver = inbox_.state();
  source_.flaws = receiver.flaws;
  environment_->show(source_, receiver.clock);
  for (const Note& note : inbox_.take_notes()) {
    environment_->note(note);
  }
  if (const std::optional<Note> note = losses_.update(receiver.flaws, steady_clock())) {
    environment_->note(*note);
  }
  if (const TimeReference reference = receiver.clock.reference;
      run_ && std::exchange(noted_reference_, reference) != reference) {
    environment_->note({Severity::kInfo, "time reference", describe(reference), "measuring"});
  }
  const std::optional<std::string> cause = receiver.trouble ? receiver.trouble : own_trouble_;
  if (cause == alarm_) {
    return;
  }
  if (cause && without_digits(*cause) != without_digits(alarm_.value_or(""))) {
    environment_->note({Severity::kError, "source failed", *cause,
                        "the alarm is on until that is over, and measuring resumes by itself"});
  }
  alarm_ = cause;
  environment_->set_alarm(alarm_);
}

}  // namespace sagitta::live
