// The instrument as an intelligent electronic device: its model, its values, and the data sets and
// report control blocks that clients have set up. Any thread may use it.
#pragma once

#include <mutex>

#include "host/outputs/iec61850/mapping/report_control.hpp"

namespace sagitta::iec61850 {

class Ied {
 public:
  struct Command {
    size_t output;
    bool is_on;
    std::string client;
  };

  // Returns false if controls are not enabled.
  using Operate = std::function<bool(const Command&)>;

  Ied(Design design, const Inputs& inputs, Operate operate);

  const Design& design() const { return model_.design; }
  const Model& model() const { return model_; }

  void update(Feed feed, const Inputs& inputs);
  void run_timers();

  // The present values of one of the model's own data sets, one after the other.
  std::string encode_data_set(const std::string& name);

  // For the buffered blocks and the data sets that clients share. Restoring precedes any client.
  SavedReports save(ReportBuffer::Extent extent);
  void restore(SavedReports saved);

  // Returns null if there are too many clients already. The result must not outlive the Ied.
  std::unique_ptr<mms::Device> admit(const std::string& address);

 private:
  class Client;

  const Model model_;
  const Variables variables_;
  const Operate operate_;
  std::mutex mutex_;  // Guards the members below, and the clients' own data sets
  Points points_;
  std::map<mms::Name, SharedDataSet> data_sets_;
  std::vector<ReportControl> blocks_;
  size_t clients_ = 0;
};

}  // namespace sagitta::iec61850
