#include "host/outputs/iec61850/mapping/report_control.hpp"

#include <utility>

#include "host/base/checksum.hpp"
#include "host/base/system_clock.hpp"
#include "host/outputs/iec61850/model/basic_types.hpp"

namespace sagitta::iec61850 {
namespace {

using enum mms::AccessError;
using mms::WriteResult;
using std::chrono::milliseconds;

constexpr size_t kMostReportsAtOnce = 32;  // A backlog must leave room for requests
constexpr uint32_t kShortestIntegrityMs = 100;

std::vector<Attribute> list_attributes(bool is_buffered) {
  using enum Basic;
  std::vector<Attribute> list;
  const auto add = [&list](std::string_view name, Basic type) {
    const Attribute attribute{name, type, {}, Role::kReportControl};
    list.push_back(attribute);
  };
  add("RptID", kText129);
  add("RptEna", kBoolean);
  if (!is_buffered) {
    add("Resv", kBoolean);
  }
  add("DatSet", kReference);
  add("ConfRev", kUint32);
  add("OptFlds", kOptionalFields);
  add("BufTm", kUint32);
  add("SqNum", is_buffered ? kUint16 : kUint8);
  add("TrgOps", kTriggerOptions);
  add("IntgPd", kUint32);
  add("GI", kBoolean);
  if (is_buffered) {
    add("PurgeBuf", kBoolean);
    add("EntryID", Basic::kEntryId);
    add("TimeofEntry", kEntryTime);
    add("ResvTms", kInt16);
  }
  return list;
}

uint32_t members_checksum(const SharedDataSet& data_set) {
  uint32_t checksum = 0;
  for (size_t index = 0; data_set != nullptr && index < data_set->members().size(); ++index) {
    checksum = crc32_of(data_set->members()[index].address.encode(), checksum);
  }
  return checksum;
}

}  // namespace

const std::vector<Attribute>& ReportControl::attributes(bool is_buffered) {
  static const std::array lists{list_attributes(false), list_attributes(true)};
  return lists.at(is_buffered ? 1 : 0);
}

ReportControl::ReportControl(const ReportPlan& plan, std::string reference, SharedDataSet data_set,
                             const Points& points)
    : points_(points),
      is_buffered_(plan.is_buffered),
      reference_(std::move(reference)),
      data_set_(std::move(data_set)),
      settings_{.id = reference_, .fields = plan.fields(), .triggers = ReportPlan::kTriggers} {}

std::string ReportControl::read(const Attribute& attribute) const {
  const Entry& last = is_enabled_ ? buffer_.last_taken() : buffer_.newest();
  if (attribute.name == "TimeofEntry") {
    return mms::binary_time(last.time);
  }
  const auto number = [](auto value) {
    return static_cast<double>(value);
  };
  const std::map<std::string_view, Constant> values{
      {"RptID", settings_.id},
      {"RptEna", number(is_enabled_)},
      {"Resv", number(owner_ != nullptr)},
      {"DatSet", data_set_ != nullptr ? data_set_->reference() : ""},
      {"ConfRev", number(settings_.revision)},
      {"OptFlds", number(settings_.fields)},
      {"BufTm", number(settings_.buffer_ms)},
      {"SqNum", number(sequence_number_)},
      {"TrgOps", number(settings_.triggers)},
      {"IntgPd", number(settings_.integrity_ms)},
      {"GI", 0.0},
      {"PurgeBuf", 0.0},
      {"EntryID", big_endian(last.id, 8)},
      {"ResvTms", number(reserved_s_)}};
  return encode(attribute.type, values.at(attribute.name));
}

bool ReportControl::is_held_against(const Subscriber& subscriber) const {
  return owner_ != nullptr ? owner_ != &subscriber
                           : reserved_s_ > 0 && subscriber.address != reserved_for_;
}

WriteResult ReportControl::write(const Attribute& attribute, const Constant& value,
                                 const Subscriber& writer, const FindDataSet& find_data_set) {
  const std::string_view name = attribute.name;
  if (name == "ConfRev" || name == "SqNum" || name == "TimeofEntry") {
    return kAccessDenied;
  }
  if (is_held_against(writer)) {
    return kTemporarilyUnavailable;
  }
  if (name == "RptEna") {
    return enable(value != Constant(0.0), writer);
  }
  if (name == "Resv" || name == "ResvTms") {
    return reserve(static_cast<int>(std::get<double>(value)), writer);
  }
  if (name == "GI") {
    if (value != Constant(0.0) && is_enabled_) {
      enter_all(kInterrogation);
    }
    return std::nullopt;
  }
  if (is_enabled_) {
    return kTemporarilyUnavailable;
  }
  return name == "DatSet" ? choose_data_set(std::get<std::string>(value), find_data_set)
                          : configure(name, value);
}

WriteResult ReportControl::enable(bool wanted, const Subscriber& writer) {
  if (wanted && data_set_ == nullptr) {
    return kTemporarilyUnavailable;
  }
  if (wanted && !is_enabled_) {
    sequence_number_ = 0;
    next_integrity_ = steady_clock() + milliseconds(settings_.integrity_ms);
  }
  if (!wanted && !is_buffered_) {
    purge();
  }
  is_enabled_ = wanted;
  owner_ = wanted || reserved_s_ > 0 ? &writer : nullptr;
  return std::nullopt;
}

WriteResult ReportControl::reserve(int seconds, const Subscriber& writer) {
  if (seconds < 0) {
    return kValueInvalid;
  }
  reserved_s_ = seconds;
  reserved_for_ = writer.address;
  owner_ = is_enabled_ || seconds > 0 ? &writer : nullptr;
  return std::nullopt;
}

// A buffered block outlasts an association, and so cannot use an association's own data set.
WriteResult ReportControl::choose_data_set(const std::string& reference, const FindDataSet& find) {
  const SharedDataSet chosen = find(DataSet::name_in(reference));
  if (!reference.empty() && (chosen == nullptr || (is_buffered_ && reference.starts_with('@')))) {
    return kValueInvalid;
  }
  if (chosen != data_set_) {
    data_set_ = chosen;
    ++settings_.revision;
    purge();
  }
  return std::nullopt;
}

// A change to what is collected empties the buffer.
WriteResult ReportControl::configure(std::string_view name, const Constant& value) {
  if (name == "EntryID") {
    const bool is_known = buffer_.resume_after(from_big_endian(std::get<std::string>(value)));
    return is_known ? WriteResult() : kValueInvalid;
  }
  if (name == "RptID") {
    if (std::exchange(settings_.id, std::get<std::string>(value)) != std::get<std::string>(value)) {
      purge();
    }
    return std::nullopt;
  }
  const auto number = static_cast<uint32_t>(std::get<double>(value));
  if (name == "OptFlds") {
    settings_.fields = number & ~(is_buffered_ ? 0 : kBufferOverflow | kEntryId);
    return std::nullopt;
  }
  if (name == "IntgPd" && number > 0 && number < kShortestIntegrityMs) {
    return kValueInvalid;
  }
  uint32_t purge_request = 0;
  const std::map<std::string_view, uint32_t*> settings{{"BufTm", &settings_.buffer_ms},
                                                       {"TrgOps", &settings_.triggers},
                                                       {"IntgPd", &settings_.integrity_ms},
                                                       {"PurgeBuf", &purge_request}};
  if (std::exchange(*settings.at(name), number) != number) {
    purge();
  }
  return std::nullopt;
}

void ReportControl::purge() {
  pending_ = {};
  buffer_.clear();
  next_integrity_ = steady_clock() + milliseconds(settings_.integrity_ms);
}

void ReportControl::enter_pending() {
  if (!pending_.values.empty()) {
    buffer_.add(std::exchange(pending_, {}));
  }
}

void ReportControl::enter_all(Trigger reason) {
  if ((settings_.triggers & reason) == 0) {
    return;
  }
  enter_pending();
  Entry entry{.time = points_.now()};
  for (size_t index = 0; index < data_set_->members().size(); ++index) {
    entry.values[index] = {reason, points_.encode(data_set_->members()[index].place)};
  }
  buffer_.add(std::move(entry));
}

// Within the buffer time, a measured value replaces the one before. A state must not be replaced,
// so its second change first enters the pending report.
void ReportControl::notice(const std::vector<uint8_t>& triggered) {
  if (!is_collecting()) {
    return;
  }
  std::map<uint32_t, Entry::Value> changed;
  for (size_t index = 0; index < data_set_->members().size(); ++index) {
    const DataSet::Member& member = data_set_->members()[index];
    uint8_t reasons = 0;
    for (const auto& [point, triggers] : member.triggers) {
      reasons |= triggered[point] & triggers & settings_.triggers;
    }
    if (reasons != 0) {
      changed[index] = {reasons, points_.encode(member.place)};
      if (!member.is_measured && pending_.values.contains(index)) {
        enter_pending();
      }
    }
  }
  if (pending_.values.empty()) {
    pending_.time = points_.now();
    pending_until_ = steady_clock() + milliseconds(settings_.buffer_ms);
  }
  for (auto& [index, value] : changed) {
    value.reasons |= pending_.values[index].reasons;
    pending_.values[index] = std::move(value);
  }
  if (settings_.buffer_ms == 0) {
    enter_pending();
  }
}

void ReportControl::run_timers() {
  const Duration now = steady_clock();
  if (owner_ == nullptr && now >= reserved_until_) {
    reserved_s_ = 0;
  }
  if (now >= pending_until_) {
    enter_pending();
  }
  if (is_collecting() && settings_.integrity_ms > 0 && now >= next_integrity_) {
    next_integrity_ = std::max(next_integrity_ + milliseconds(settings_.integrity_ms), now);
    enter_all(kIntegrity);
  }
}

void ReportControl::take_reports(const Subscriber& reader, size_t most_bytes,
                                 std::vector<mms::Report>& reports) {
  while (owner_ == &reader && is_enabled_ && reports.size() < kMostReportsAtOnce) {
    ReportHeader header{settings_.id.empty() ? reference_ : settings_.id,
                        static_cast<uint16_t>(settings_.fields), sequence_number_,
                        settings_.revision, false};
    const Entry* entry = buffer_.take(header.has_overflowed);
    if (entry == nullptr) {
      return;
    }
    sequence_number_ = (sequence_number_ + 1) % (is_buffered_ ? 1 << 16 : 1 << 8);
    for (std::string& segment : format_report(header, *data_set_, *entry, most_bytes)) {
      reports.push_back({"RPT", true, std::move(segment)});
    }
  }
}

void ReportControl::save(ReportBuffer::Extent extent, SavedReports& saved) {
  if (!is_buffered_) {
    return;
  }
  if (extent == ReportBuffer::Extent::kAllAtStop) {
    enter_pending();
  }
  saved.blocks[reference_] = {settings_, data_set_ != nullptr ? data_set_->reference() : "",
                              members_checksum(data_set_), buffer_.save(extent)};
}

void ReportControl::restore(SavedReports& saved, const FindDataSet& find_data_set) {
  const auto found = saved.blocks.find(reference_);
  if (found == saved.blocks.end()) {
    return;
  }
  SavedBlock& block = found->second;
  SharedDataSet data_set = find_data_set(DataSet::name_in(block.data_set));
  if (members_checksum(data_set) == block.members_checksum) {
    data_set_ = std::move(data_set);
    settings_ = block.settings;
    buffer_.restore(std::move(block.buffer));
  }
}

void ReportControl::forget(const Subscriber& subscriber) {
  if (owner_ == &subscriber) {
    enable(false, subscriber);
    owner_ = nullptr;
    reserved_s_ = is_buffered_ ? reserved_s_ : 0;
    reserved_until_ = steady_clock() + std::chrono::seconds(reserved_s_);
  }
  for (const auto& [name, data_set] : subscriber.own_data_sets) {
    if (data_set == data_set_) {
      is_enabled_ = false;
      data_set_ = nullptr;
      ++settings_.revision;
      purge();
    }
  }
}

}  // namespace sagitta::iec61850
