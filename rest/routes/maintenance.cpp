// Update, backup and restore.
#include "host/base/text.hpp"
#include "host/runtime/backup/backup.hpp"
#include "host/runtime/backup/staging.hpp"
#include "rest/routes/arguments.hpp"
#include "rest/routes/routes.hpp"

namespace sagitta::rest {
namespace {

class BundleSink final : public BodySink {
 public:
  explicit BundleSink(std::unique_ptr<update::Updater::Upload> upload)
      : upload_(std::move(upload)) {}

  void add(std::string_view piece) override { upload_->add(piece); }
  Response finish() override { return ok_response(Json::object({{"version", upload_->finish()}})); }

 private:
  std::unique_ptr<update::Updater::Upload> upload_;
};

class BackupSink final : public BodySink {
 public:
  BackupSink(const Instrument& instrument, backup::RestoreOrder order)
      : status_(instrument.status), staging_(instrument.folder.path(), std::move(order)) {}

  void add(std::string_view piece) override { staging_.add(piece); }

  Response finish() override {
    const backup::RestoreSummary summary = staging_.finish();
    status_.request_restart({"a backup is restored"});
    return ok_response(Json::object({{"instrument", summary.instrument},
                                     {"taken", format_seconds(summary.taken)},
                                     {"results", summary.has_results},
                                     {"notes", summary.notes}}));
  }

 private:
  Status& status_;
  backup::RestoreStaging staging_;
};

}  // namespace

Response show_update(const Call& call) {
  const update::Updater* updater = call.instrument.updater;
  Json state = Json::object({{"supported", updater != nullptr}});
  if (updater != nullptr) {
    state.add_members_of(updater->state());
  }
  return ok_response(std::move(state));
}

Response upload_update(const Call& call) try {
  call.query.allow_only({});
  if (call.instrument.updater == nullptr) {
    return error_response(409, "only a card made by tools/image takes updates this way");
  }
  const Request& request = call.request;
  return {.sink = std::make_shared<BundleSink>(call.instrument.updater->receive(
              request.upload_bytes, call.caller.user, request.peer.address))};
} catch (const update::Busy& busy) {
  return error_response(409, busy.what());
}

Response download_backup(const Call& call) {
  call.query.allow_only({"passphrase", "results", "username", "password"});
  call.instrument.metering.try_to_save();
  backup::Backup archive = backup::begin_backup(
      call.instrument.folder.path(),
      {call.query.at("passphrase").text(), read_flag(call.query, "results"), call.caller.user});
  return {.content_type = "application/x-tar",
          .headers = {{"Content-Disposition", "attachment; filename=\"" + archive.file_name + '"'}},
          .body = std::move(archive.pieces)};
}

Response restore_backup(const Call& call) {
  call.query.allow_only({"results", "calibration", "network"});
  backup::RestoreOrder order;
  order.passphrase = call.request.header("x-passphrase");
  if (order.passphrase.empty()) {
    return error_response(400, "give the backup's passphrase in the header X-Passphrase");
  }
  const auto choose = [&call](std::string_view key, bool& choice) {
    choice = call.query.find(key) ? read_flag(call.query, key) : choice;
  };
  choose("results", order.with_results);
  choose("calibration", order.with_calibration);
  choose("network", order.with_network);
  order.user = call.caller.user;
  order.check = std::bind_front(&Configurator::check_hardware, &call.instrument.configurator);
  return {.sink = std::make_shared<BackupSink>(call.instrument, std::move(order))};
}

}  // namespace sagitta::rest
