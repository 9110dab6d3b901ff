// A buffered or unbuffered report control block (IEC 61850-7-2, 17).
#pragma once

#include "host/outputs/iec61850/mapping/points.hpp"
#include "host/outputs/iec61850/mapping/report_format.hpp"
#include "host/outputs/iec61850/mapping/saved_reports.hpp"
#include "host/outputs/iec61850/mms/device.hpp"

namespace sagitta::iec61850 {

using SharedDataSet = std::shared_ptr<const DataSet>;

// An association, as a control block knows it.
struct Subscriber {
  std::string address;
  std::map<mms::Name, SharedDataSet> own_data_sets{};
};

class ReportControl {
 public:
  using FindDataSet = std::function<SharedDataSet(const mms::Name&)>;

  // The attributes of a buffered or an unbuffered block.
  static const std::vector<Attribute>& attributes(bool is_buffered);

  // `points` must outlive the block. A buffered block collects entries from now on.
  ReportControl(const ReportPlan& plan, std::string reference, SharedDataSet data_set,
                const Points& points);

  std::string read(const Attribute& attribute) const;
  mms::WriteResult write(const Attribute& attribute, const Constant& value,
                         const Subscriber& writer, const FindDataSet& find_data_set);

  // Takes the trigger conditions that each point has met, as Points::update() gives them.
  void notice(const std::vector<uint8_t>& triggered);
  void run_timers();

  void take_reports(const Subscriber& reader, size_t most_bytes, std::vector<mms::Report>& reports);

  // Releases the block from a subscriber whose association has ended.
  void forget(const Subscriber& subscriber);

  // Only a buffered block is saved. One whose data set is no longer the same is not restored.
  void save(ReportBuffer::Extent extent, SavedReports& saved);
  void restore(SavedReports& saved, const FindDataSet& find_data_set);

  bool uses(const DataSet& data_set) const { return data_set_.get() == &data_set; }

 private:
  bool is_collecting() const { return data_set_ != nullptr && (is_buffered_ || is_enabled_); }
  bool is_held_against(const Subscriber& subscriber) const;
  mms::WriteResult enable(bool wanted, const Subscriber& writer);
  mms::WriteResult reserve(int seconds, const Subscriber& writer);
  mms::WriteResult choose_data_set(const std::string& reference, const FindDataSet& find);
  mms::WriteResult configure(std::string_view name, const Constant& value);
  void enter_all(Trigger reason);
  void enter_pending();
  void purge();

  const Points& points_;
  bool is_buffered_;
  std::string reference_;
  SharedDataSet data_set_;

  BlockSettings settings_;
  uint32_t sequence_number_ = 0;
  bool is_enabled_ = false;

  const Subscriber* owner_ = nullptr;
  int reserved_s_ = 0;  // How long a buffered block stays reserved after its owner has gone
  std::string reserved_for_;
  Duration reserved_until_{};  // These three times are by the steady clock
  Duration pending_until_{};
  Duration next_integrity_{};

  Entry pending_;
  ReportBuffer buffer_;
};

}  // namespace sagitta::iec61850
