#include "host/runtime/file_checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <thread>

#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/system_clock.hpp"
#include "host/base/text.hpp"
#include "host/outputs/push/deliveries.hpp"
#include "host/runtime/saved_settings.hpp"
#include "host/runtime/secrets.hpp"
#include "host/storage/samples/segment_reader.hpp"
#include "host/storage/store/file_damage.hpp"
#include "host/storage/store/public_files.hpp"
#include "host/storage/store/state.hpp"

namespace sagitta {
namespace {

namespace fs = std::filesystem;

// A damaged segment stays, since most of it can be read. The state lists those that were reported.
constexpr std::string_view kDamagedSegmentsState = "damaged segments";

std::string describe_private(std::string_view name) {
  return fmt::format("private/{} was damaged", name);
}

// Returns the settings of the first file that is sound.
std::optional<SettingLayers> check_settings(const PrivateFolder& folder, Occasion occasion,
                                            std::vector<Damage>& found) {
  std::optional<SettingLayers> sound;
  std::vector<std::string_view> damaged;
  for (const std::string_view name : kSettingsFiles) {
    try {
      const std::optional<SettingLayers> layers = read_saved_settings(folder, name);
      sound = sound ? sound : layers;
    } catch (const InputError&) {
      damaged.push_back(name);
    }
  }
  if (sound && occasion == Occasion::kStart) {
    std::erase(damaged, kSettingsFiles.front());
  }
  for (const std::string_view name : damaged) {
    found.push_back(
        {describe_private(name),
         sound ? "a start writes it anew from its twin, and no setting is lost"
               : "the uploaded settings are lost; upload them again, or restore a backup"});
  }
  return sound;
}

}  // namespace

std::vector<Damage> find_damaged_private_files(const PrivateFolder& folder, Occasion occasion) {
  std::vector<Damage> found;
  const std::optional<SettingLayers> settings = check_settings(folder, occasion, found);
  if (folder.has_damaged_sealing_key() || (settings && !can_unseal(settings->uploaded, folder))) {
    found.push_back(
        {describe_private(PrivateFolder::kSealingKeyFile) + ", or is another instrument's",
         "upload the passwords and keys among the settings again, or restore a backup"});
  }
  try {
    folder.identity();
  } catch (const InputError&) {
    found.push_back({describe_private(PrivateFolder::kIdentityFile),
                     "a start makes a new certificate; let the clients trust that one, upload your "
                     "own again, or restore a backup"});
  }
  return found;
}

void check_pqdif_files(const DataFolder& folder, Database& store, const std::stop_token& stop) {
  for (const std::string& name : pqdif_files_in(folder)) {
    const fs::path path = folder.path() / kRecordsFolder / name;
    const std::optional<KnownFile> file =
        stop.stop_requested() ? std::nullopt : find_file(store, name);
    if (file && is_damaged(path, *file)) {
      Transaction transaction(store);
      report_damage(store, {fmt::format("{}/{} was damaged", kRecordsFolder, name),
                            "it is moved to damaged/, and written again from the store"});
      write_again(store, file->number);
      make_folder_for_owner(folder.folder_of_damaged());
      fs::rename(path, folder.folder_of_damaged() / name);
      transaction.commit();
    }
  }
}

// Decoding takes much CPU time, so half of the time is left to others.
void check_samples(const samples::Ring& ring, Database& store, const std::stop_token& stop) {
  const std::string known = load_state(store, kDamagedSegmentsState).value_or("");
  std::vector<std::string> damaged;
  std::vector<std::string> fresh;
  for (const samples::Segment& segment : ring.closed_segments()) {
    const std::string name = segment.file_name();
    const Duration began = steady_clock();
    if (known.find(name) != std::string::npos) {
      damaged.push_back(name);
    } else if (samples::is_damaged(ring.folder() / name, stop)) {
      fresh.push_back(damaged.emplace_back(name));
    }
    if (stop.stop_requested()) {
      return;
    }
    std::this_thread::sleep_for(
        std::min<Duration>(steady_clock() - began, std::chrono::seconds(1)));
  }
  Transaction transaction(store);
  if (!fresh.empty()) {
    report_damage(
        store, {fmt::format("samples/{} or its states were damaged{}", fresh.front(),
                            fresh.size() > 1 ? fmt::format(", and {} more", fresh.size() - 1) : ""),
                "what cannot be read is a gap in the continuous recording, and cannot be brought "
                "back; the results are not affected"});
  }
  if (!damaged.empty() || !known.empty()) {
    save_state(store, kDamagedSegmentsState, fmt::format("{}", fmt::join(damaged, " ")));
  }
  transaction.commit();
}

}  // namespace sagitta
