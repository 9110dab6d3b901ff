#include "host/runtime/retention.hpp"

#include <fmt/core.h>

#include <map>

#include "host/outputs/push/deliveries.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/store/chronology.hpp"
#include "host/storage/store/deletion.hpp"
#include "host/storage/store/filings.hpp"
#include "host/storage/store/public_files.hpp"

namespace sagitta {
namespace {

namespace fs = std::filesystem;
using std::chrono::days;

// By the time of their newest content. Files that are not ours have none, and stay.
std::multimap<Utc, fs::path> deletable_files(const DataFolder& folder, Database& store,
                                             const PushSettings& push) {
  std::multimap<Utc, fs::path> files;
  for (const std::string& name : pqdif_files_in(folder)) {
    const std::optional<Utc> start = time_in_name(name);
    if (start && !centre_that_awaits(store, push, name)) {
      const std::optional<KnownFile> known = find_file(store, name);
      files.emplace(known ? std::max(*start, known->closed) : *start,
                    folder.path() / kRecordsFolder / name);
    }
  }
  std::error_code absent;
  for (const auto& entry : fs::directory_iterator(folder.folder_of_damaged(), absent)) {
    if (const std::optional<Utc> time = time_in_name(entry.path().filename().string())) {
      files.emplace(*time, entry.path());
    }
  }
  return files;
}

// The spans of time whose results may be deleted, the oldest first. Kept are the days before the
// latest date, and those before the result that was stored last, in case the clock has gone back.
std::vector<std::pair<Utc, Utc>> expired_spans(Database& store, Duration retention) {
  const std::optional<Utc> newest = last_start_before(store, Utc::max());
  if (!newest) {
    return {};
  }
  const Utc present = start_stored_last(store).value_or(*newest);
  const Utc limit = time_before(store, *newest, retention);
  return {{Utc::min(), std::min(limit, time_before(store, present, retention))},
          {present + days(1), limit}};
}

}  // namespace

DataFolder::Usage make_room(const DataFolder& folder, Database& store, const Settings& settings,
                            double sample_bytes, const std::stop_token& stop) {
  const auto measure = [&] {
    return folder.usage(settings.storage_bytes, reusable_bytes(store), sample_bytes);
  };
  DataFolder::Usage usage = measure();
  if (usage.share() < kShareToStartDeleting) {
    return usage;
  }
  const std::string cause = fmt::format("the data folder had {:.0f} % of its {:.0f} MB",
                                        100 * usage.share(), usage.room / 1e6);
  std::multimap<Utc, fs::path> files = deletable_files(folder, store, settings.of<PushSettings>());
  DeletedResults deleted;
  size_t deleted_files = 0;
  Utc reached = Utc::min();
  for (const auto& [from, limit] : expired_spans(store, days(settings.retention_days))) {
    auto file = files.lower_bound(from);
    for (Utc until = from;
         usage.share() > kShareToStopDeleting && until < limit && !stop.stop_requested();) {
      const Utc oldest = std::min(first_start_from(store, until).value_or(limit),
                                  file == files.end() ? limit : file->first);
      reached = until = std::min(floor_to(std::min(oldest, limit), days(1)) + days(1), limit);
      // Files first: on a full disk, the store needs room even to delete.
      for (; file != files.end() && file->first <= until; ++file) {
        deleted_files += fs::remove(file->second) ? 1 : 0;
      }
      delete_results(store, from, until, {}, deleted);
      store.run("PRAGMA wal_checkpoint(PASSIVE)");  // Only then does the file shrink
      usage = measure();
    }
  }
  if (deleted.any() || deleted_files > 0) {
    Logbook(store).write({Severity::kWarning, "old data deleted", cause,
                          fmt::format("{} files, {} up to {} are gone", deleted_files,
                                      deleted.describe(), format_seconds(reached))});
  }
  return usage;
}

double room_for_samples(const DataFolder::Usage& usage, const Settings& settings) {
  constexpr double kShareAlone = 0.5;
  constexpr double kShareWithResults = 0.75;
  return std::min({1e6 * settings.recording_mb, kShareAlone * usage.room,
                   kShareWithResults * usage.room - usage.bytes});
}

}  // namespace sagitta
