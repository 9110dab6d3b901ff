// The data model of IEC 61850-7, as data. The server and the ICD file are both made from it.
#pragma once

#include <cmath>
#include <variant>

#include "host/outputs/iec61850/model/goose_link.hpp"
#include "host/outputs/iec61850/model/inputs.hpp"
#include "host/settings/network.hpp"

namespace sagitta::iec61850 {

enum class Basic : uint8_t {
  kStruct,
  kBoolean,
  kEnum,
  kInt16,
  kInt32,
  kInt64,
  kUint8,
  kUint16,
  kUint32,
  kFloat,
  kQuality,
  kTimestamp,
  kText129,
  kText255,
  kReference,
  kOctets64,
  kCheck,
  kEntryId,
  kEntryTime,
  kOptionalFields,
  kTriggerOptions,
  kMacAddress,
};

struct Enumeration {
  std::string_view name;
  std::vector<std::pair<int, std::string_view>> literals;
};

// What an attribute shows of its object's point.
enum class Role : uint8_t {
  kConstant,
  kValue,
  kAngle,
  kQuality,
  kTime,
  kDeadband,
  kOperate,
  kReportControl,
};

using Constant = std::variant<std::monostate, double, std::string>;

struct Attribute {
  std::string_view name;
  Basic type;
  std::string_view constraint{};  // The functional constraint; an attribute's parts have none
  Role role = Role::kConstant;
  Constant constant{};
  const Enumeration* enumeration = nullptr;
  std::vector<Attribute> parts{};
};

struct Object {
  std::string name;
  std::string_view data_class;
  std::vector<Attribute> attributes;
  std::vector<Object> objects{};
  size_t point = 0;  // Its place among the sources. The elements of an array follow one another
  size_t count = 0;  // The number of elements, or 0 if the object is no array
};

struct Node {
  std::string prefix;
  std::string_view node_class;
  std::string instance;
  std::string description;
  std::vector<Object> objects;

  std::string name() const { return prefix + std::string(node_class) + instance; }
};

// The bits of TrgOps and of a reason for inclusion, from the first on the wire.
enum Trigger : uint8_t {
  kDataChange = 1 << 1,
  kQualityChange = 1 << 2,
  kDataUpdate = 1 << 3,
  kIntegrity = 1 << 4,
  kInterrogation = 1 << 5,
};

// The bits of OptFlds, likewise.
enum OptionalField : uint16_t {
  kSequenceNumber = 1 << 1,
  kReportTime = 1 << 2,
  kReasons = 1 << 3,
  kDataSetName = 1 << 4,
  kDataReferences = 1 << 5,
  kBufferOverflow = 1 << 6,
  kEntryId = 1 << 7,
  kRevision = 1 << 8,
  kSegmentation = 1 << 9,
};

// Data sets and report control blocks are in LLN0.
struct DataSetPlan {
  struct Member {
    const Node* node;
    std::string_view constraint;
    std::string object;
    std::string attribute{};  // Empty for the whole object
  };

  std::string name;
  std::vector<Member> members;
};

struct ReportPlan {
  static constexpr int kInstances = 4;
  static constexpr uint8_t kTriggers = kDataChange | kQualityChange | kIntegrity | kInterrogation;

  std::string data_set;
  bool is_buffered;

  std::string name() const { return (is_buffered ? "brcb" : "urcb") + data_set; }

  uint16_t fields() const {
    return kSequenceNumber | kReportTime | kReasons | kDataSetName | kRevision |
           (is_buffered ? kBufferOverflow | kEntryId : 0);
  }
};

struct GoosePlan {
  static constexpr int kRevision = 1;  // It must grow when a data set changes

  std::string name;
  std::string data_set;
  std::string id;
  size_t members;
  GooseLink link;  // With this block's own APPID
  std::vector<Attribute> attributes{};
};

// What a model depends on.
struct Design {
  std::string ied_name;
  Grid grid;
  std::string serial_number;
  double deadband_percent = 0;
  std::optional<GooseLink> goose{};

  // As the attribute db has it, in thousandths of a percent.
  double deadband() const { return std::round(1000 * deadband_percent); }

  bool operator==(const Design&) const = default;
};

struct Model {
  static constexpr std::string_view kLogicalDevice = "MEAS";
  static constexpr size_t kMostClients = 12;
  static constexpr size_t kMostDataSets = 16;  // Made by clients: so many shared, and so many each
  static constexpr size_t kMostMembers = 256;

  explicit Model(Design wanted);
  Model(const Model&) = delete;
  Model& operator=(const Model&) = delete;

  std::string domain() const { return design.ied_name + std::string(kLogicalDevice); }

  Design design;
  std::vector<Node> nodes;  // LLN0 first
  std::vector<Source> sources;
  std::map<size_t, size_t> outputs;  // The output that each controllable point switches
  std::vector<DataSetPlan> data_sets;
  std::vector<ReportPlan> reports;
  std::vector<GoosePlan> goose;
};

void add_system_nodes(Model& model);
void add_measurement_nodes(Model& model);
void add_status_nodes(Model& model);
void add_goose_blocks(Model& model, GooseLink link);

// The ICD file: SCL 2007 B, IEC 61850-6.
std::string describe_in_scl(const Model& model, const NetworkSettings& network);

}  // namespace sagitta::iec61850
