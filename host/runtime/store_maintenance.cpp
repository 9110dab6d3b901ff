#include "host/runtime/store_maintenance.hpp"

#include <fmt/core.h>
#include <malloc.h>

#include "host/base/input_error.hpp"
#include "host/runtime/file_checks.hpp"
#include "host/runtime/retention.hpp"
#include "host/runtime/store_recovery.hpp"
#include "host/storage/private/accounts.hpp"
#include "host/storage/store/self_test.hpp"

namespace sagitta {
namespace {

using namespace std::chrono_literals;

constexpr Duration kRoomPause = 2s;
constexpr Duration kTestPeriod = 24h;

}  // namespace

StoreMaintenance::StoreMaintenance(const Station& station, const samples::Ring& ring)
    : station_(station),
      ring_(ring),
      room_store_(station.folder.connect()),
      tested_store_(station.folder.connect()),
      room_ticker_(kRoomPause,
                   [this](const std::stop_token& stop) {
                     watch_files();
                     watch_room(stop);
                     malloc_trim(0);  // Or the heap keeps the size that a storm or a rescue gave it
                   }),
      test_ticker_(1s, std::bind_front(&StoreMaintenance::test_folder, this)) {}

// The store's file may be gone while its connections still work.
void StoreMaintenance::watch_files() {
  std::error_code error;
  if (!std::filesystem::exists(DataFolder::store_in(station_.folder.path()), error) && !error) {
    station_.status.request_restart({"the store's file is gone", /*store_is_damaged=*/true});
  }
  std::optional<std::string> damage;
  try {
    Accounts(station_.secrets).all();
  } catch (const InputError& refusal) {
    damage = refusal.what();
  }
  if (station_.status.set_fault(Fault::kAccounts, damage) && damage) {
    Logbook(room_store_).write({Severity::kError, "file damaged", *damage, "nobody can log in"});
  }
}

void StoreMaintenance::watch_room(const std::stop_token& stop) {
  const std::shared_ptr<const Settings> settings = station_.configurator.settings();
  room_store_.stop_with(stop);
  const auto sample_bytes = static_cast<double>(ring_.bytes());
  // A folder that is only shown gains nothing, and so must lose nothing.
  if (station_.status.snapshot().source.is_none()) {
    station_.status.show_storage(station_.folder.usage(std::nullopt, 0, sample_bytes));
    return;
  }
  DataFolder::Usage usage;
  try {
    usage = make_room(station_.folder, room_store_, *settings, sample_bytes, stop);
  } catch (const DatabaseError&) {
    station_.folder.release_reserve();
    station_.status.show_storage(station_.folder.usage(settings->storage_bytes, 0, sample_bytes));
    throw;
  }
  station_.status.show_storage(usage);
  if (usage.share() >= kShareToStopWaveforms) {
    const std::string cause = fmt::format(
        "the data folder has {:.0f} % of its {:.0f} MB, and nothing older than {} days to delete",
        100 * usage.share(), usage.room / 1e6, settings->retention_days);
    if (station_.status.set_fault(Fault::kStorageFull, cause)) {
      Logbook(room_store_)
          .write({Severity::kError, "storage full", cause, "new waveforms are not kept"});
    }
  } else if (usage.share() < kShareToStartDeleting) {
    station_.folder.keep_reserve();
    if (station_.status.set_fault(Fault::kStorageFull, std::nullopt)) {
      Logbook(room_store_)
          .write({Severity::kInfo, "storage free", "there is room again", "waveforms are kept"});
    }
  }
}

// At the start, daily, and whenever damage has been met. A rescue that is pending comes first.
void StoreMaintenance::test_folder(const std::stop_token& stop) try {
  if (Rescue::pending_in(tested_store_)) {
    continue_rescues(station_.folder, station_.configurator.settings()->storage_bytes,
                     [&stop] { return !stop.stop_requested(); });
  }
  const bool is_suspect = std::exchange(damage_reports_, damage_reports()) != damage_reports_;
  if (stop.stop_requested() ||
      (last_test_ && !is_suspect && steady_clock() - *last_test_ < kTestPeriod)) {
    return;
  }
  const bool is_first = !std::exchange(last_test_, steady_clock());
  tested_store_.stop_with(stop);
  tested_store_.run("PRAGMA shrink_memory");  // Or it would test its own cache
  const SelfTest result = test_store(tested_store_);
  if (result.damage) {
    station_.status.request_restart({*result.damage, /*store_is_damaged=*/true});
    return;
  }
  const auto show_damage = [this] {
    if (const std::optional<std::string> damage = unacknowledged_damage(tested_store_)) {
      station_.status.set_fault(Fault::kStoreWasDamaged, damage);
    }
  };
  for (const Damage& damage :
       is_first ? std::vector<Damage>()
                : find_damaged_private_files(station_.secrets, Occasion::kSelfTest)) {
    report_damage(tested_store_, damage);
  }
  check_pqdif_files(station_.folder, tested_store_, stop);
  show_damage();
  Logbook(tested_store_)
      .write({Severity::kInfo, "self-test", "the store was read through, and is sound", "none"});
  check_samples(ring_, tested_store_, stop);
  show_damage();
  if (result.lacks_checksums &&
      station_.status.snapshot().storage.share() < kShareToStopWaveforms) {
    add_missing_checksums(tested_store_);
  }
} catch (const DamagedStore& damage) {
  station_.status.request_restart({damage.what(), /*store_is_damaged=*/true});
}

}  // namespace sagitta
