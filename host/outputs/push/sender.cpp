#include "host/outputs/push/sender.hpp"

#include <fmt/core.h>

#include "host/base/crypto/crypto.hpp"
#include "host/base/files.hpp"
#include "host/base/text.hpp"
#include "host/outputs/push/deliveries.hpp"
#include "host/outputs/push/transfer.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/store/file_damage.hpp"
#include "host/storage/store/public_files.hpp"
#include "host/storage/store/state.hpp"

namespace sagitta {
namespace {

constexpr std::chrono::minutes kRetryPause(15);

// Without the numbers, among which are how long the attempt took.
std::string gist_of(std::optional<std::string> failure) {
  const std::string gist = std::move(failure).value_or("");
  return gist.starts_with("the centre answered") ? gist : without_digits(gist);
}

}  // namespace

CentreSender::CentreSender(Centre centre, TimeZone zone, const DataFolder& folder,
                           const PrivateFolder& secrets)
    : centre_(std::move(centre)),
      zone_(std::move(zone)),
      folder_(folder),
      secrets_(secrets),
      store_(folder.connect()),
      report_{centre_.name} {}

bool CentreSender::round_has_come(Utc now) {
  const std::string state = "last round of " + centre_.name;
  if (!schedule_) {
    const Utc served = parse_iso_time(load_state(store_, state).value_or("")).value_or(now);
    save_state(store_, state, format_seconds(served));
    schedule_.emplace(centre_, zone_, served, std::random_device()());
  }
  if (!schedule_->is_due(now)) {
    return false;
  }
  Transaction transaction(store_);
  mark_due(store_, centre_, pqdif_files_in(folder_));
  save_state(store_, state, format_seconds(now));
  transaction.commit();
  return true;
}

void CentreSender::work(Utc now, const std::stop_token& stop) {
  const bool hurries = hurries_.exchange(false);
  if (hurries || centre_.times.empty()) {
    if (std::vector<std::string> files = pqdif_files_in(folder_); hurries || files != marked_) {
      mark_due(store_, centre_, files);
      marked_ = std::move(files);
    }
  }
  const bool is_round = !centre_.times.empty() && round_has_come(now);
  const bool must_wait = failed_at_ && std::chrono::abs(now - *failed_at_) < kRetryPause;
  if (hurries || is_round || !must_wait) {
    attempt(due_files(store_, centre_), now, stop);
  }
  const size_t due = due_files(store_, centre_).size();
  const std::scoped_lock lock(reporting_);
  report_.due_files = due;
  report_.next_attempt = schedule_ ? std::optional(schedule_->next()) : std::nullopt;
  if (failed_at_) {
    report_.next_attempt =
        std::min(report_.next_attempt.value_or(Utc::max()), *failed_at_ + kRetryPause);
  }
}

void CentreSender::attempt(const std::vector<std::string>& files, Utc now,
                           const std::stop_token& stop) {
  std::optional<std::string> failure;
  std::vector<std::string> sent;
  for (const std::string& name : files) {
    if (!std::filesystem::exists(folder_.path() / kRecordsFolder / name)) {
      continue;
    }
    try {
      if (const std::optional<KnownFile> file = find_file(store_, name);
          file && is_damaged(folder_.path() / kRecordsFolder / name, *file)) {
        report_suspected_damage();
        throw TransferError(name + " is damaged, and goes out once it is written again", true);
      }
      send(name, now, stop);
      Transaction transaction(store_);
      mark_confirmed(store_, centre_, name);
      mark_pushed(store_, name, now);
      transaction.commit();
      sent.push_back(name);
    } catch (const std::exception& error) {
      failure = error.what();
      const auto* refusal = dynamic_cast<const TransferError*>(&error);
      if (refusal == nullptr || !refusal->concerns_the_file()) {
        break;
      }
    }
  }
  if (!sent.empty()) {
    Logbook(store_).write({Severity::kInfo, "push",
                           fmt::format("{} files, the last being {}", sent.size(), sent.back()),
                           quote(centre_.name) + " has confirmed them"});
  }
  // A failure that merely lasts is entered once.
  if (failure && !stop.stop_requested() && gist_of(failure) != gist_of(report().failure)) {
    Logbook(store_).write({Severity::kWarning, "push failed", quote(centre_.name) + ": " + *failure,
                           "the files stay, and are tried again every 15 min"});
  }
  failed_at_ = failure ? std::optional(now) : std::nullopt;
  const std::scoped_lock lock(reporting_);
  report_.failure = failure;
  report_.last_success = sent.empty() ? report_.last_success : now;
}

void CentreSender::send(const std::string& name, Utc now, const std::stop_token& stop) const {
  const auto unsealed = [this](const std::string& sealed) {
    return unsealed_for_transfer(sealed, secrets_.sealing_key());
  };
  Parcel parcel{folder_.path() / kRecordsFolder / name, "", unsealed(centre_.sealed_password),
                unsealed(centre_.sealed_client_key), now};
  if (centre_.signs) {
    std::ifstream content = open_input(parcel.file);
    parcel.signature =
        sign(content, parcel.client_key.empty() ? secrets_.identity().value_or(Identity()).key
                                                : parcel.client_key);
  }
  transfer(centre_, parcel, stop);
}

CentreSender::Report CentreSender::report() const {
  const std::scoped_lock lock(reporting_);
  return report_;
}

}  // namespace sagitta
