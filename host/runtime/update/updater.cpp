#include "host/runtime/update/updater.hpp"

#include <cstdlib>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/runtime/update/bundle_check.hpp"
#include "host/storage/logbook/damage.hpp"

namespace sagitta::update {
namespace {

namespace fs = std::filesystem;
using namespace std::chrono_literals;

constexpr double kUsualTrialSeconds = 300;

// A new system is kept once it has been healthy without a break for this share of its trial.
constexpr int kHealthyShareDivisor = 10;

// If the loader cannot save its choice, reboots would never end.
constexpr int kMostReboots = 2;

constexpr Duration kPauseAfterFailure = 10s;

std::string environment(const char* name) {
  const char* value = std::getenv(name);
  return value != nullptr ? value : "";
}

}  // namespace

std::optional<SystemImage> SystemImage::from_environment() {
  const fs::path folder = environment("SAGITTA_UPDATE_FOLDER");
  if (folder.empty()) {
    return std::nullopt;
  }
  const double trial_s = parse_number(environment("SAGITTA_TRIAL_S")).value_or(kUsualTrialSeconds);
  return SystemImage{folder, environment("SAGITTA_IMAGE_VERSION"),
                     fs::path(environment("RUNTIME_DIRECTORY")) / "slot-good",
                     from_seconds(trial_s)};
}

Updater::Updater(const Station& station, SystemImage image)
    : station_(station), image_(std::move(image)), store_(station.folder.connect()) {
  if (std::optional<Record> record = Record::load(record_file())) {
    record_ = std::move(*record);
    return;
  }
  report_damage(
      store_,
      {record_file().string() + " was damaged",
       "the outcome of the last update is forgotten; update/status says which version runs"});
  station.status.set_fault(Fault::kStoreWasDamaged, unacknowledged_damage(store_));
  std::filesystem::remove(record_file());
}

void Updater::start() {
  ticker_.emplace(500ms, std::bind_front(&Updater::work, this));
}

std::unique_ptr<Updater::Upload> Updater::receive(uint64_t bytes, const std::string& user,
                                                  const std::string& client) {
  Attempt attempt;
  attempt.user = user;
  attempt.baseline = baseline_of(station_.status.snapshot(), client);
  const std::scoped_lock lock(mutex_);
  if (stage_ == Stage::kStarting) {
    throw Busy("the system's slots have not been read yet; try again shortly");
  }
  if (stage_ != Stage::kIdle) {
    throw Busy("another update is under way; update/status says how far it is");
  }
  stage_ = Stage::kReceiving;
  return std::make_unique<Upload>(*this, bytes, std::move(attempt));
}

Json Updater::state() const {
  constexpr std::array kStageNames{"starting",   "idle",      "receiving",
                                   "installing", "rebooting", "on trial"};
  const std::scoped_lock lock(mutex_);
  return Json::object({{"version", image_.version},
                       {"slot", slots_.booted},
                       {"stage", kStageNames.at(static_cast<size_t>(stage_))},
                       {"percent", percent_},
                       {"step", step_},
                       {"last", record_.last ? record_.last->to_json() : Json()}});
}

Updater::Stage Updater::stage() const {
  const std::scoped_lock lock(mutex_);
  return stage_;
}

void Updater::show(Stage stage, int percent, std::string_view step) {
  const std::scoped_lock lock(mutex_);
  stage_ = stage;
  percent_ = percent;
  step_ = step;
}

Attempt Updater::last_attempt() const {
  const std::scoped_lock lock(mutex_);
  return record_.last.value_or(Attempt());
}

void Updater::remember(Attempt attempt, Outcome outcome, const std::string& cause) {
  attempt.outcome = outcome;
  attempt.cause = cause;
  attempt.time = wall_clock();
  std::unique_lock lock(mutex_);
  record_.last = std::move(attempt);
  if (outcome == Outcome::kSucceeded) {
    record_.proven_slot = slots_.booted;
  }
  const Record record = record_;
  lock.unlock();
  try_to_save(record);
}

// A record that cannot be saved, as on a full card, must not keep a slot from being judged.
void Updater::try_to_save(const Record& record) try {
  record.save(record_file());
} catch (const std::exception& error) {
  note({Severity::kError, "update not recorded", error.what(), "the slot is judged all the same"});
}

void Updater::note(const Note& note) {
  const std::scoped_lock lock(store_mutex_);
  Logbook(store_).write(note);
}

void Updater::discard_bundle() const {
  std::error_code absent;
  fs::remove(bundle_file(), absent);
}

// What throws here is tried again, but not at once, since each try may write to the card.
void Updater::work(const std::stop_token& stop) try {
  if (steady_clock() < paused_until_) {
    return;
  }
  const Stage now = stage();
  if (now == Stage::kStarting) {
    take_stock();
  } else if (now == Stage::kInstalling) {
    install(stop);
  } else if (now == Stage::kOnTrial) {
    judge_trial();
  }
} catch (const std::exception&) {
  paused_until_ = steady_clock() + kPauseAfterFailure;
  throw;
}

void Updater::take_stock() {
  const rauc::Slots slots = rauc::read_slots();
  std::unique_lock lock(mutex_);
  slots_ = slots;
  const Record record = record_;
  lock.unlock();
  discard_bundle();

  if (record.last && record.last->is_under_way()) {
    if (slots.booted != record.proven_slot) {
      begin_trial(*record.last);
    } else {
      resume_on_old_slot(*record.last, slots);
    }
  } else if (slots.booted != record.proven_slot && slots.other_can_boot) {
    // RAUC was run by hand, or the new system cannot even read the record.
    Attempt unknown;
    unknown.version = image_.version;
    begin_trial(unknown);
  } else {
    if (!record.proven_slot.empty() && slots.booted != record.proven_slot) {
      note({Severity::kError, "slot changed",
            fmt::format("slot {} would not start", record.proven_slot),
            fmt::format("version {} runs from slot {}", image_.version, slots.booted)});
    }
    settle_on_this_slot();
  }
}

void Updater::resume_on_old_slot(const Attempt& attempt, const rauc::Slots& slots) {
  const bool awaits_reboot = !slots.next.empty() && slots.next != slots.booted;
  if (awaits_reboot && attempt.reboots < kMostReboots) {
    reboot_into_update(attempt);
    return;
  }
  const std::string effect = fmt::format("version {} goes on running", image_.version);
  if (attempt.outcome == Outcome::kInstalling) {
    const std::string cause = "the instrument stopped during the installation";
    remember(attempt, Outcome::kFailed, cause);
    note({Severity::kWarning, "update failed", cause, effect, attempt.user});
  } else {
    const std::string cause = attempt.cause.empty() ? "it did not start and run" : attempt.cause;
    remember(attempt, Outcome::kFellBack, cause);
    note({Severity::kError, "update fell back",
          fmt::format("version {} was not kept: {}", attempt.version, cause), effect,
          attempt.user});
  }
  settle_on_this_slot();
}

void Updater::install(const std::stop_token& stop) {
  const Attempt attempt = last_attempt();
  try {
    rauc::install(bundle_file(), std::bind_front(&Updater::show, this, Stage::kInstalling), stop);
  } catch (const std::exception& error) {
    if (stop.stop_requested()) {
      return;  // The next start sees how far RAUC has come
    }
    discard_bundle();
    remember(attempt, Outcome::kFailed, error.what());
    note({Severity::kError, "update failed", error.what(),
          fmt::format("version {} goes on running", image_.version), attempt.user});
    show(Stage::kIdle);
    return;
  }
  discard_bundle();
  show(Stage::kStarting);  // Taking stock asks for the reboot, and asks again if that fails
  remember(attempt, Outcome::kInstalled);
  note({Severity::kInfo, "update installed", "version " + attempt.version,
        "the instrument reboots, and puts it on trial", attempt.user});
  reboot_into_update(last_attempt());
}

void Updater::reboot_into_update(Attempt attempt) {
  if (const std::optional<std::string> settings = station_.secrets.read(kSettingsFiles.front())) {
    station_.secrets.write(kSettingsBeforeUpdateFile, *settings);
  }
  ++attempt.reboots;
  remember(attempt, Outcome::kInstalled);
  station_.platform.reboot();
  show(Stage::kRebooting);
}

void Updater::begin_trial(const Attempt& attempt) {
  remember(attempt, Outcome::kOnTrial);
  note({Severity::kInfo, "update on trial", fmt::format("version {} has started", image_.version),
        fmt::format("it is kept if it is healthy within {:.0f} s", to_seconds(image_.trial)),
        attempt.user});
  trial_began_ = last_setback_at_ = steady_clock();
  show(Stage::kOnTrial);
}

void Updater::judge_trial() {
  const Attempt attempt = last_attempt();
  const Duration now = steady_clock();
  const std::optional<std::string> setback =
      setback_from(attempt.baseline, station_.status.snapshot());
  if (setback) {
    last_setback_ = *setback;
    last_setback_at_ = now;
  }
  const auto percent = static_cast<int>(100 * (now - trial_began_) / image_.trial);
  show(Stage::kOnTrial, std::min(percent, 100), setback.value_or("it is healthy"));

  if (now - last_setback_at_ >= image_.trial / kHealthyShareDivisor) {
    rauc::mark_good();
    remember(attempt, Outcome::kSucceeded);
    note({Severity::kInfo, "update kept", "the instrument is healthy on it",
          fmt::format("version {} runs", image_.version), attempt.user});
    show(Stage::kStarting);
    settle_on_this_slot();
  } else if (setback && now - trial_began_ >= image_.trial) {
    remember(attempt, Outcome::kOnTrial, last_setback_);
    rauc::mark_bad();
    note({Severity::kError, "update unhealthy", last_setback_,
          "the instrument reboots into the version before", attempt.user});
    station_.platform.reboot();
    show(Stage::kRebooting);
  }
}

void Updater::settle_on_this_slot() {
  std::unique_lock lock(mutex_);
  const rauc::Slots slots = slots_;
  const bool is_new = std::exchange(record_.proven_slot, slots.booted) != slots.booted;
  const Record record = record_;
  lock.unlock();
  if (slots.next != slots.booted) {
    rauc::mark_next();
  }
  rauc::mark_good();
  NewFile(image_.good_mark).append(slots.booted);
  if (is_new) {
    try_to_save(record);
  }
  fs::remove(station_.secrets.path_of(kSettingsBeforeUpdateFile));
  show(Stage::kIdle);
}

}  // namespace sagitta::update
