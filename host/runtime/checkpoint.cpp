#include "host/runtime/checkpoint.hpp"

#include "host/base/packing.hpp"
#include "host/fabric/stamps.hpp"
#include "host/storage/store/setups.hpp"

namespace sagitta {
namespace {

using namespace std::chrono_literals;

constexpr const char* kContextPiece = "checkpoint context 1";
constexpr const char* kTenMinutesPiece = "checkpoint 10 min 1";
constexpr const char* kTwoHoursPiece = "checkpoint 2 h 1";
constexpr const char* kMeterPiece = "checkpoint meter 1";
constexpr const char* kMeansPiece = "checkpoint means 1";

// A checkpoint comes each minute and at each tick, and the longest mean is over an hour.
constexpr int64_t kMeansPiecesKept = 70;

// The counters are saved apart, and so may be a moment past the tick of the last checkpoint.
constexpr Duration kLongestOverrun = 5s;

template <typename... Values>
bool unpack_newest(const std::vector<std::string>& pieces, Values&... values) {
  return !pieces.empty() && unpack_state(pieces.back(), values...);
}

std::optional<Handover> load_handover(const Checkpoint::Source& pieces_named, const SetupRow& setup,
                                      const std::vector<std::string>& codes) try {
  Handover handover{setup.to_setup(), std::nullopt};
  Aggregator::Progress& progress = handover.progress.emplace();
  if (!unpack_newest(pieces_named(kTenMinutesPiece), progress.ten_minutes, handover.flicker,
                     progress.extra)) {
    return std::nullopt;
  }
  if (!unpack_newest(pieces_named(kTwoHoursPiece), progress.two_hours, progress.recent_pst)) {
    progress.two_hours = {};
    progress.recent_pst = {};
  }
  progress.ten_minutes.statistics.adopt_catalogue(codes);
  progress.two_hours.statistics.adopt_catalogue(codes);
  if (progress.extra) {
    progress.extra->statistics.adopt_catalogue(codes);
  }
  return handover;
} catch (const std::runtime_error&) {
  return std::nullopt;  // The settings are those of a later version
}

// The energy that the counters gained after a checkpoint. What did not grow is unmeasured.
Readings::Energy energy_between(const Counters& earlier, const Counters& later) {
  const auto growth = [](double from, double to) {
    return to > from ? to - from : kUnmeasured;
  };
  Readings::Energy energy;
  energy.seconds = growth(earlier.operating_s.value(), later.operating_s.value());
  for (const Flow flow : kFlows) {
    for (size_t place = 0; place < kPlaces; ++place) {
      energy.by_place.at(place)[flow] =
          growth(earlier.energy(flow, place), later.energy(flow, place));
    }
    for (size_t tariff = 0; tariff < kTariffs; ++tariff) {
      energy.by_tariff.at(tariff)[flow] =
          growth(earlier.energy(flow, kTotal, tariff), later.energy(flow, kTotal, tariff));
    }
  }
  return energy;
}

}  // namespace

std::vector<ProgressPiece> Checkpoint::to_pieces() const {
  const Aggregator::Progress& progress =
      handover.progress.value();  // NOLINT(bugprone-unchecked-optional-access)
  return {{kContextPiece, pack_state(SetupRow::of(handover.setup), column_of(&Quantity::code))},
          {kTenMinutesPiece, pack_state(progress.ten_minutes, handover.flicker, progress.extra)},
          {kTwoHoursPiece, pack_state(progress.two_hours, progress.recent_pst)},
          {kMeterPiece, pack_state(meter.counters, meter.counted, meter.profile, meter.held)},
          {kMeansPiece, pack_state(meter.means), meter.has_whole_means ? 1 : kMeansPiecesKept}};
}

Checkpoint Checkpoint::from_pieces(const Source& pieces_named) {
  Checkpoint checkpoint;
  Meter::Progress& meter = checkpoint.meter;
  if (!unpack_newest(pieces_named(kMeterPiece), meter.counters, meter.counted, meter.profile,
                     meter.held)) {
    meter = {};
  }
  SetupRow setup;
  std::vector<std::string> codes;
  if (unpack_newest(pieces_named(kContextPiece), setup, codes)) {
    checkpoint.handover = load_handover(pieces_named, setup, codes).value_or(Handover());
  }
  // The means and the held values go by the places in the catalogue, which an update may change.
  if (codes != column_of(&Quantity::code)) {
    meter.held.clear();
    return checkpoint;
  }
  for (const std::string& piece : pieces_named(kMeansPiece)) {
    if (decltype(meter.means) later; unpack_state(piece, later)) {
      for (size_t subject = 0; subject < later.size(); ++subject) {
        std::ranges::move(later.at(subject), std::back_inserter(meter.means.at(subject)));
      }
    }
  }
  return checkpoint;
}

void Checkpoint::prepare_for(Utc start, const Counters& counters, bool may_repeat) {
  std::optional<Aggregator::Progress>& progress = handover.progress;
  const bool was_reset = meter.counters.since != counters.since && meter.counters.since != Utc();
  const Duration later =
      from_seconds(counters.operating_s.value() - meter.counters.operating_s.value());
  if (later > Duration::zero()) {
    // After a kill the counters have up to a minute more than the checkpoint.
    if (progress && !was_reset &&
        counters.until <= progress->ten_minutes.start + kIntervalPeriod + kLongestOverrun) {
      progress->ten_minutes.add(energy_between(meter.counters, counters));
    }
    const bool goes_on = std::chrono::abs(counters.until - later - meter.counters.until) < 1ms;
    meter.counted.add(goes_on ? meter.counters.until : counters.until - later, counters.until);
  }
  if (later >= Duration::zero()) {
    meter.counters = counters;
  }

  // A recording that is served again makes its own intervals again. A run counts energy only from
  // its first windows on, which is within a second.
  const Utc reached = meter.counters.until;
  if (may_repeat && start + 1s < reached && meter.counted.covers(start + 1s, reached)) {
    progress.reset();
  } else if (progress) {
    progress->counts = true;
    progress->unreported_long_tick.reset();
  } else if (meter.counters.until != Utc()) {
    progress.emplace();  // An earlier version, or damage, has left no checkpoint
  }
  if (was_reset) {
    meter.counted = {};
  }
}

}  // namespace sagitta
