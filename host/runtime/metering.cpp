#include "host/runtime/metering.hpp"

#include <fmt/format.h>

#include "host/base/crypto/crypto.hpp"
#include "host/base/input_error.hpp"
#include "host/base/log.hpp"
#include "host/base/packing.hpp"
#include "host/measure/metering/tracked.hpp"
#include "host/storage/logbook/damage.hpp"
#include "host/storage/store/progress.hpp"
#include "host/storage/store/state.hpp"

namespace sagitta {
namespace {

using namespace std::chrono_literals;

// The extremes are JSON: compressed as a piece of progress, or plain in the state of store
// format 5.
constexpr const char* kExtremesPiece = "extremes 1";
constexpr std::string_view kExtremesState = "extremes";

// Each save of the counters wears the flash by a whole block.
constexpr Duration kCounterPause = 1500ms;

std::string load_spare_counters(Database& store) {
  return from_base64(load_state(store, kCountersState).value_or("")).value_or("");
}

Extremes load_extremes(Database& store) {
  try {
    const std::vector<std::string> pieces = load_progress(store, kExtremesPiece);
    const std::optional<std::string> json =
        pieces.empty() ? load_state(store, kExtremesState) : expand_bytes(pieces.back());
    return json ? Extremes::parse(*json) : Extremes();
  } catch (const InputError& error) {
    Logbook(store).write({Severity::kError, "extremes damaged", error.what(), "they begin again"});
    return {};
  }
}

}  // namespace

Metering::Metering(const DataFolder& folder, const PrivateFolder& secrets, Status& status)
    : status_(status),
      store_(folder.connect()),
      file_(secrets.path_of(PrivateFolder::kCountersFile), load_spare_counters(store_),
            /*may_be_torn=*/Logbook(store_).lacks_a_stop()),
      meter_(file_.saved(), load_extremes(store_)),
      counter_ticker_(kCounterPause, [this](const std::stop_token& /*stop*/) { save_counters(); }),
      store_ticker_(1min, [this](const std::stop_token& /*stop*/) { save_to_store(); }) {
  const std::optional<std::string>& damage = file_.damage();
  const std::scoped_lock lock(store_mutex_);
  if (damage && file_.was_absent()) {
    Logbook(store_).write({Severity::kWarning, "counters damaged", "their file is gone", *damage});
  } else if (damage) {
    report_damage(store_, {"private/counters, which keeps the energy counters, was damaged",
                           *damage, "counters damaged"});
  }
}

void Metering::try_to_save() {
  try {
    save();
  } catch (const std::exception& error) {
    log_error("{}", error.what());
  }
}

// Counters that cannot be saved are shown all the same, with a fault.
void Metering::save_counters() {
  const std::scoped_lock lock(file_mutex_);
  const Counters counters = meter_.running_counters();
  try {
    if (counters != file_.saved()) {
      file_.save(counters);
    }
  } catch (const std::exception& error) {
    meter_.publish(counters);
    status_.set_fault(Fault::kCounters, error.what());
    throw;
  }
  meter_.publish(counters);
  status_.set_fault(Fault::kCounters, std::nullopt);
}

void Metering::save_to_store() {
  const std::scoped_lock lock(store_mutex_);
  const Extremes extremes = meter_.settled_extremes();
  const std::string packed = compress_bytes(extremes.to_json(tracked_quantities()).text());
  std::unique_lock file_lock(file_mutex_);
  const bool has_counted = file_.saved().until != Utc();
  const std::string slot = file_.last_slot();
  file_lock.unlock();
  Transaction transaction(store_);
  save_progress(store_, {kExtremesPiece, packed});
  erase_state(store_, kExtremesState);
  if (has_counted) {
    save_state(store_, kCountersState, to_base64(slot));
  }
  transaction.commit();
}

void Metering::save() {
  save_counters();
  save_to_store();
}

void Metering::reset_energy(const std::string& user) {
  const Counters before = meter_.running_counters();
  meter_.reset_energy();
  std::vector<std::string> totals;
  totals.reserve(kFlows.size());
  for (const Flow flow : kFlows) {
    totals.push_back(
        fmt::format("{} {:.3f}", energy_code(flow, kTotal), before.energy(flow, kTotal)));
  }
  {
    const std::scoped_lock lock(store_mutex_);
    Logbook(store_).write({Severity::kInfo, "energy reset", "asked to",
                           fmt::format("the counters are 0; they were {}", fmt::join(totals, ", ")),
                           user});
  }
  save();
}

void Metering::reset_extremes(const std::string& user) {
  meter_.reset_extremes();
  {
    const std::scoped_lock lock(store_mutex_);
    Logbook(store_).write(
        {Severity::kInfo, "extremes reset", "asked to", "minima and maxima begin again", user});
  }
  save_to_store();
}

}  // namespace sagitta
