#include "host/runtime/backup/staged.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/json_value.hpp"
#include "host/base/log.hpp"
#include "host/runtime/checkpoint.hpp"
#include "host/runtime/metering.hpp"
#include "host/storage/store/public_files.hpp"
#include "host/storage/store/state.hpp"
#include "host/storage/store/store_mark.hpp"

namespace sagitta::backup {
namespace {

namespace fs = std::filesystem;

constexpr const char* kCommittedFolder = "restored";
constexpr const char* kOriginFile = "origin.json";
constexpr size_t kLargestOriginFile = size_t{1} << 20;

// Returns null if another restore holds the lock. The folder is then left as it is.
std::unique_ptr<Descriptor> lock_and_empty(const fs::path& folder) {
  make_folder(folder);
  auto lock = std::make_unique<Descriptor>(open(folder.c_str(), O_RDONLY | O_CLOEXEC));
  if (flock(lock->get(), LOCK_EX | LOCK_NB) != 0) {
    return nullptr;
  }
  for (const fs::directory_entry& entry : fs::directory_iterator(folder)) {
    fs::remove_all(entry);
  }
  return lock;
}

// What a file would replace goes to `replaced`, if that is given.
void move_files(const fs::path& from, const fs::path& to, const fs::path& replaced = {}) {
  std::error_code absent;
  const std::vector<fs::path> files(fs::directory_iterator(from, absent), {});
  for (const fs::path& file : files) {
    const fs::path target = to / file.filename();
    if (!replaced.empty() && fs::exists(target)) {
      make_folder_for_owner(replaced);
      fs::rename(target, replaced / file.filename());
    }
    if (fs::is_regular_file(file)) {
      make_folder_for_owner(to);
      fs::rename(file, target);
    }
  }
}

// The staged store moves after all that it replaces and before its own files, so that its presence
// tells how far an interrupted restore has come.
void move_results(const fs::path& staged, const DataFolder& folder) {
  const fs::path records = folder.path() / kRecordsFolder;
  if (fs::exists(DataFolder::store_in(staged))) {
    move_files(records, folder.folder_of_damaged());
    if (fs::exists(DataFolder::store_in(folder.path()))) {
      folder.set_store_aside();
    }
    fs::remove(folder.path() / kStoreMarkFile);
    fs::rename(DataFolder::store_in(staged), DataFolder::store_in(folder.path()));
  }
  move_files(staged / kRecordsFolder, records);
}

Note note_of_origin(const fs::path& file) {
  Note note{Severity::kWarning, "restored", "a backup whose description was damaged",
            "what it replaced is in private/replaced/ and damaged/"};
  try {
    const JsonField origin =
        JsonField::parse(read_text_file(file, kLargestOriginFile), kOriginFile);
    note.user = origin.at("user").text();
    note.cause = origin.at("origin").text();
  } catch (const InputError& error) {
    log_warning("{}", error.what());
  }
  return note;
}

}  // namespace

StagingFolder::StagingFolder(const fs::path& data_folder)
    : path_(DataFolder::restore_in(data_folder)), lock_(lock_and_empty(path_)) {
  if (lock_ == nullptr) {
    throw InputError("another restore is under way");
  }
  make_folder(path_ / kRecordsFolder);
}

StagingFolder::~StagingFolder() {
  std::error_code ignored;
  if (lock_ != nullptr) {
    fs::remove_all(path_, ignored);
  }
}

void StagingFolder::commit(const std::string& origin, const std::string& user) {
  NewFile(path_ / kOriginFile).append(Json::object({{"origin", origin}, {"user", user}}).text());
  give_to_owner_of_parent(path_);
  for (const fs::directory_entry& entry : fs::recursive_directory_iterator(path_)) {
    give_to_owner_of_parent(entry);
  }
  if (syncfs(lock_->get()) != 0) {
    throw InputError("{}: cannot be written: {}", path_.string(),
                     std::generic_category().message(errno));
  }
  // A restore that still waits is replaced. Without its origin, what is left of it counts as none.
  const fs::path committed = path_.parent_path() / kCommittedFolder;
  fs::remove(committed / kOriginFile);
  fs::remove_all(committed);
  fs::rename(path_, committed);
  lock_.reset();
  sync_to_disk(path_.parent_path());
}

bool apply_staged_restore(const DataFolder& folder) {
  if (const fs::path abandoned = DataFolder::restore_in(folder.path());
      fs::exists(abandoned) && lock_and_empty(abandoned) != nullptr) {
    fs::remove(abandoned);
  }
  const fs::path staged = folder.path() / kCommittedFolder;
  if (!fs::exists(staged / kOriginFile)) {
    fs::remove_all(staged);
    return false;
  }
  const Note note = note_of_origin(staged / kOriginFile);
  const PrivateFolder secrets(folder.path());
  const bool has_store = fs::exists(DataFolder::store_in(staged));
  move_results(staged, folder);
  move_files(PrivateFolder(staged).path_of(""), secrets.path_of(""), secrets.path_of("replaced"));
  try {
    Database store = folder.connect();
    erase_state(store, kCountersState);         // Or that copy could be taken for the newer one
    erase_progress(store, Checkpoint::kNames);  // Likewise
    Logbook(store).write(note);
  } catch (const DatabaseError& error) {
    log_warning("the restore is not in the logbook: {}", error.what());
  }
  give_to_owner_of_parent(DataFolder::store_in(folder.path()));
  sync_to_disk(secrets.path_of(""));
  fs::remove(staged / kOriginFile);
  fs::remove_all(staged);
  sync_to_disk(folder.path());
  return has_store;
}

}  // namespace sagitta::backup
