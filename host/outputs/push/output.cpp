#include "host/outputs/push/output.hpp"

#include <algorithm>

#include "host/outputs/push/deliveries.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/store/filings.hpp"
#include "host/storage/store/public_files.hpp"

namespace sagitta {
namespace {

constexpr std::chrono::milliseconds kPause(500);

}  // namespace

OutputKind push_output_kind() {
  return {
      .name = "push", .make = make_output<PushOutput>, .pause = kPause, .read_settings = read_push};
}

PushOutput::Worker::Worker(Centre its_centre, TimeZone its_zone, const OutputContext& context)
    : centre(std::move(its_centre)),
      zone(std::move(its_zone)),
      sender(centre, zone, context.folder(), context.secrets()),
      ticker(kPause, [this, &context](const std::stop_token& stop) {
        sender.work(context.state().now, stop);
      }) {}

PushOutput::PushOutput(OutputContext& context)
    : context_(context), store_(context.folder().connect()) {}

void PushOutput::follow(const Settings& settings) {
  keep_workers(settings.of<PushSettings>().centres, settings.zone);
}

void PushOutput::stop() {
  keep_workers({}, {});
}

// Workers are started and stopped outside the lock, since that can take a second.
void PushOutput::keep_workers(const std::vector<Centre>& centres, const TimeZone& zone) {
  const std::scoped_lock following(following_);
  for (auto next = workers_.begin(); next != workers_.end();) {
    const auto worker = next++;
    if (worker->zone != zone || std::ranges::count(centres, worker->centre) == 0) {
      std::list<Worker> retired;
      const std::scoped_lock lock(mutex_);
      retired.splice(retired.end(), workers_, worker);
    }
  }
  for (const Centre& centre : centres) {
    if (std::ranges::count(workers_, centre, &Worker::centre) == 0) {
      std::list<Worker> hired;
      hired.emplace_back(centre, zone, context_);
      const std::scoped_lock lock(mutex_);
      workers_.splice(workers_.end(), hired);
    }
  }
}

// Deletes the files that every centre has confirmed.
void PushOutput::work(const std::stop_token& /*stop*/) {
  const std::shared_ptr<const Settings> settings = context_.settings();
  const auto& push = settings->of<PushSettings>();
  if (push.centres.empty()) {
    return;
  }
  const DataFolder& folder = context_.folder();
  // Under the store's lock, or a file that has just been marked could be forgotten.
  if (pqdif_files_in(folder) != last_files_) {
    Transaction transaction(store_);
    last_files_ = pqdif_files_in(folder);
    keep_only(store_, last_files_);
    transaction.commit();
  }
  for (const std::string& name :
       push.deletes ? delivered_files(store_, push) : std::vector<std::string>()) {
    if (PublicFiles(folder.path()).remove(std::string(kRecordsFolder) + "/" + name)) {
      mark_deleted(store_, name, context_.state().now);
      Logbook(store_).write({Severity::kInfo, "file deleted", "every centre has confirmed " + name,
                             "its results stay in the store"});
    }
  }
}

void PushOutput::hurry() {
  follow(*context_.settings());
  const std::scoped_lock lock(mutex_);
  for (Worker& worker : workers_) {
    worker.sender.hurry();
  }
}

std::vector<CentreSender::Report> PushOutput::reports() const {
  const std::scoped_lock lock(mutex_);
  std::vector<CentreSender::Report> reports;
  for (const Worker& worker : workers_) {
    reports.push_back(worker.sender.report());
  }
  return reports;
}

Json PushOutput::state(Database& /*store*/) const {
  Json centres = Json::array();
  for (const CentreSender::Report& report : reports()) {
    centres.append(Json::object({{"name", report.centre},
                                 {"due_files", report.due_files},
                                 {"last_success", time_or_null(report.last_success)},
                                 {"next_attempt", time_or_null(report.next_attempt)},
                                 {"error", report.failure}}));
  }
  return centres;
}

std::vector<Gauge> PushOutput::gauges(Database& /*store*/) const {
  std::vector<Gauge> gauges;
  for (const CentreSender::Report& report : reports()) {
    gauges.push_back({"push_due_files", "Files that a centre has yet to get.",
                      static_cast<double>(report.due_files), "centre", report.centre});
  }
  return gauges;
}

}  // namespace sagitta
