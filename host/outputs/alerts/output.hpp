// Queues alerts on events and alarms, and sends them by webhook and mail.
#pragma once

#include <atomic>
#include <mutex>

#include "host/outputs/alerts/queue.hpp"
#include "host/outputs/alerts/settings.hpp"
#include "host/outputs/output.hpp"

namespace sagitta::alerts {

OutputKind output_kind();

class AlertOutput final : public Output {
 public:
  explicit AlertOutput(OutputContext& context)
      : context_(context), queue_(context.folder().connect()) {}

  void work(const std::stop_token& stop) override;
  void on_storing_event(Database& store, const Event& event) override;
  Json state(Database& store) const override;
  std::vector<Gauge> gauges(Database& store) const override;

  // Queues a test for each destination, and tries them at once. For any thread.
  void send_test(Database& store, const std::string& user);

 private:
  struct Progress {
    double allowance = 0;  // Messages that may go out now
    Duration counted_at{};
    Duration pause{};  // After a failure
    Duration next_try{};
    std::optional<Utc> last_success;
    std::optional<std::string> failure;
  };

  void add_for(const std::vector<Rule>& rules, const std::function<bool(const Rule&)>& wants,
               const Json& alert);
  void watch_alarms(const std::vector<Rule>& rules, const InstrumentState& state);
  void watch_open_events(const std::vector<Rule>& rules, Utc now);
  void watch_week(const Settings& settings, Utc now);
  void serve(const Rule& rule, const Settings& settings, bool hurries, const std::stop_token& stop);
  Progress progress_of(const Rule& rule) const;

  OutputContext& context_;
  Queue queue_;
  std::vector<std::string> destinations_{""};  // Those that the queue was last tidied for
  std::map<std::string, std::string> alarms_;  // The causes that were told, by their gist
  std::set<std::pair<std::string, std::string>> told_open_;  // An event's id, and a destination
  std::atomic<bool> hurries_ = false;
  std::atomic<int64_t> dropped_ = 0;
  Duration next_note_of_drops_{};

  mutable std::mutex mutex_;
  std::map<std::string, Progress> progress_;  // By destination
};

}  // namespace sagitta::alerts
