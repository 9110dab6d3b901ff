#include "host/runtime/store_recovery.hpp"

#include <fmt/core.h>

#include "host/base/log.hpp"
#include "host/runtime/retention.hpp"
#include "host/runtime/saved_settings.hpp"
#include "host/storage/logbook/damage.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/store/pages/write_ahead_log.hpp"
#include "host/storage/store/schema.hpp"
#include "host/storage/store/store_mark.hpp"

namespace sagitta {
namespace {

namespace fs = std::filesystem;

// Nothing is measured meanwhile. A small store is rescued whole in this time.
constexpr std::chrono::seconds kRescueBeforeMeasuring(3);

constexpr const char* kStoreDamaged = "store damaged";
constexpr const char* kWayBack =
    "what is missing can come only from a backup, by `sagitta restore`";

// An instrument of the released main left no mark, but saved its settings at each start.
bool has_been_used(const DataFolder& folder) {
  return fs::exists(folder.path() / kStoreMarkFile) ||
         fs::exists(PrivateFolder(folder.path()).path_of(kSettingsFiles.front()));
}

// SQLite would take each of these for a sound store, and tidy away the traces.
std::optional<std::string> find_silent_damage(const DataFolder& folder) {
  const fs::path store = DataFolder::store_in(folder.path());
  const bool exists = fs::exists(store);
  if ((!exists || fs::file_size(store) == 0) && has_been_used(folder)) {
    return fmt::format("{} is {}", DataFolder::kStoreFile, exists ? "empty" : "gone");
  }
  if (pages::WriteAheadLog::of_store(store).is_damaged) {
    return fmt::format("{}-wal has a wrong page", DataFolder::kStoreFile);
  }
  return std::nullopt;
}

void check_mark(const DataFolder& folder, Database& store) {
  const MarkFinding finding = compare_with_mark(store, folder.path());
  if (finding == MarkFinding::kStoreIsBehind) {
    report_damage(store, {"the store has lost its latest entries, as when its log was cut short or "
                          "an older copy took its place",
                          kWayBack, kStoreDamaged});
  } else if (finding == MarkFinding::kMarkIsDamaged) {
    report_damage(store, {fmt::format("the file {} was damaged", kStoreMarkFile),
                          "it is written anew; check that the latest results are there"});
  }
}

// Returns the name of the damaged store in damaged/.
std::string begin_rescue(const DataFolder& folder) {
  folder.release_reserve();
  std::string name = folder.set_store_aside().filename().string();
  Database store = folder.connect();
  Rescue::plan(store, name);
  return name;
}

void note_end_of_rescue(Database& store, const fs::path& damaged, const Rescue::Tally& tally) {
  if (tally.has_freed_room) {
    std::error_code ignored;
    fs::remove(pages::log_file_of(damaged), ignored);
    fs::remove(damaged, ignored);
  }
  Logbook(store).write(
      {tally.faults > 0 ? Severity::kWarning : Severity::kInfo, "store rescued",
       fmt::format("damaged/{} has been read through", damaged.filename().string()),
       fmt::format("{} rows were copied, and {} rows or pages were unreadable{}", tally.rows,
                   tally.faults, tally.has_freed_room ? "; for want of room it is deleted" : "")});
}

}  // namespace

void continue_rescues(const DataFolder& folder, std::optional<double> quota,
                      const std::function<bool()>& keep_going) {
  Database store = folder.connect();
  while (const std::optional<std::string> name = Rescue::pending_in(store)) {
    const fs::path damaged = folder.folder_of_damaged() / *name;
    Rescue rescue(store, damaged);
    const auto is_room_short = [&] {
      return rescue.tally().has_freed_room || folder.usage(quota, 0).share() > kShareToStopDeleting;
    };
    while (rescue.copy_more(is_room_short())) {
      if (!keep_going() && rescue.allows_other_writers()) {
        return;
      }
      let_others_write();
    }
    note_end_of_rescue(store, damaged, rescue.tally());
  }
}

void prepare_store(const DataFolder& folder, std::optional<std::string> known_damage,
                   bool may_have_fallen_back, const std::function<void()>& report_alive) {
  if (std::optional<std::string> damage = find_silent_damage(folder)) {
    known_damage = std::move(damage);
  }
  const auto open_and_check = [&folder] {
    Database store = folder.connect();
    check_mark(folder, store);
    if (folder.has_damaged_reserve()) {
      folder.release_reserve();
      report_damage(store, {"the file reserve was damaged",
                            "it is made anew, and held no results; check the card or disk"});
    }
    Rescue::pending_in(store);
  };
  try {
    if (!known_damage) {
      open_and_check();
    }
  } catch (const DamagedStore& damage) {
    known_damage = damage.what();
  } catch (const LaterStore& later) {
    if (!may_have_fallen_back) {
      throw;
    }
    known_damage = later.what();
  } catch (const DatabaseError&) {
    folder.release_reserve();
    folder.connect();
  }

  const std::string aside = known_damage ? begin_rescue(folder) : "";
  try {
    continue_rescues(folder, std::nullopt, [&, deadline = steady_clock() + kRescueBeforeMeasuring] {
      report_alive();
      return steady_clock() < deadline;
    });
  } catch (const DatabaseError& error) {
    log_error("the rescue of the store has to wait: {}", error.what());
  }
  if (known_damage) {
    Database store = folder.connect();
    report_damage(store,
                  {"the store was damaged: " + *known_damage,
                   fmt::format("what can be read of it goes from damaged/{} into a new one, and {}",
                               aside, kWayBack),
                   kStoreDamaged});
  }
}

}  // namespace sagitta
