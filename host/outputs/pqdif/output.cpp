#include "host/outputs/pqdif/output.hpp"

#include <utility>

#include "host/base/checksum.hpp"
#include "host/base/files.hpp"
#include "host/base/log.hpp"
#include "host/outputs/pqdif/file.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/store/public_files.hpp"
#include "host/storage/store/rescue.hpp"
#include "host/storage/store/setups.hpp"

namespace sagitta::pqdif_export {
namespace {

namespace fs = std::filesystem;

constexpr std::chrono::minutes kRetryPeriod(1);

struct OutOfTime : std::exception {};

}  // namespace

void FileOutput::work(const std::stop_token& stop) {
  if (!is_finishing_ && (has_work_.exchange(false) || !fails_ || steady_clock() >= next_try_)) {
    publish_now([&] { return !stop.stop_requested() && !is_finishing_; });
    next_try_ = steady_clock() + kRetryPeriod;
  }
}

// The output's own thread gives way, since the caller could not cut its work short.
void FileOutput::finish(const std::function<bool()>& has_time) {
  is_finishing_ = true;
  publish_now(has_time);
  is_finishing_ = false;
}

// A file that cannot be written does not hold up the next. All wait for the end of a rescue, which
// may still be bringing their results.
void FileOutput::publish_now(const std::function<bool()>& keep_going) {
  const std::scoped_lock lock(working_);
  bool failed = false;
  for (int64_t after = 0, tried = -1; tried != after;) {
    tried = after;
    try {
      if (const std::optional<ClosedFile> file = next_pending_file(store_, after);
          file && !Rescue::pending_in(store_)) {
        after = file->number;
        publish(*file, keep_going);
      }
    } catch (const OutOfTime&) {
      return;
    } catch (const std::exception& error) {
      if (!std::exchange(failed, true)) {
        note_failure(error.what(),
                     "its results stay in the store, and it is tried again every minute");
      }
    }
  }
  fails_ = failed;
  if (!failed) {
    noted_failure_.clear();
  }
}

void FileOutput::publish(const ClosedFile& file, const std::function<bool()>& keep_going) {
  Setup setup = load_setup(store_, file.setup);
  const std::string name = file_name_of(file, setup.config.name);
  const fs::path staging = folder_.path() / "unfinished";
  const fs::path target = folder_.path() / kRecordsFolder;
  make_folder(staging);
  make_folder(target);

  if (!file.is_written) {
    const auto on_damage = [&](const std::string& cause) {
      note_failure(cause, name + " lacks it");
    };
    const auto check_time = [&] {
      if (!keep_going()) {
        throw OutOfTime();
      }
    };
    write_file(staging / name, [&](std::ostream& out) {
      write(out, store_,
            {name, file.closed, std::move(setup), contents_of(store_, file.number), on_damage,
             check_time});
    });
    for (const fs::path& path : {staging / name, staging, folder_.path()}) {
      sync_to_disk(path);
    }
    mark_written(store_, file.number, crc32_of_file(staging / name));
  }
  if (fs::exists(staging / name)) {
    fs::rename(staging / name, target / name);
    log_info("wrote {}", (target / name).string());
  }
  sync_to_disk(target);
  mark_published(store_, file.number);
}

// A failure that merely lasts is entered once.
void FileOutput::note_failure(const std::string& cause, const std::string& effect) {
  if (cause != noted_failure_ &&
      Logbook(store_).write({Severity::kError, "file failed", cause, effect})) {
    noted_failure_ = cause;
  }
}

OutputKind output_kind() {
  return {
      .name = "pqdif", .make = make_output<FileOutput>, .pause = std::chrono::milliseconds(100)};
}

}  // namespace sagitta::pqdif_export
