// Writes the files that the store has closed into the data folder's rec/.
//
// A file is written to unfinished/, synced, marked as written, and only then moved. After a crash
// it is therefore written again, or only moved, or left alone: never published twice or in part.
// A failure is entered in the logbook, and the file is tried again every minute.
#pragma once

#include <atomic>
#include <mutex>

#include "host/outputs/output.hpp"
#include "host/storage/store/filings.hpp"

namespace sagitta::pqdif_export {

OutputKind output_kind();

class FileOutput final : public Output {
 public:
  explicit FileOutput(const DataFolder& folder) : folder_(folder), store_(folder.connect()) {}
  explicit FileOutput(OutputContext& context) : FileOutput(context.folder()) {}

  void work(const std::stop_token& stop) override;
  void on_files_closed() override { has_work_ = true; }
  void finish(const std::function<bool()>& has_time) override;
  Json state(Database& /*store*/) const override {
    return Json::object({{"failing", fails_.load()}});
  }

  // Publishes the files that are closed. One that is under way when `keep_going` says no is given
  // up, and stays pending.
  void publish_now(const std::function<bool()>& keep_going = [] { return true; });

 private:
  void publish(const ClosedFile& file, const std::function<bool()>& keep_going);
  void note_failure(const std::string& cause, const std::string& effect);

  const DataFolder& folder_;
  std::atomic<bool> has_work_ = true;
  std::atomic<bool> fails_ = false;
  Duration next_try_{};

  std::atomic<bool> is_finishing_ = false;

  std::mutex working_;  // Guards the next two
  Database store_;
  std::string noted_failure_;
};

}  // namespace sagitta::pqdif_export
