// What is known about each setting. The parser, the manual's tables, OpenAPI and the route
// config/schema all come from these rows; SettingReader says where the rows are written.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "host/base/json_value.hpp"

namespace sagitta {

enum class SettingType : uint8_t {
  kBoolean,
  kInteger,
  kNumber,
  kText,
  kLine,  // Text without control characters, since it may go into a command or a header
  kChoice,
  kTimeOfDay,  // "02:30"
  kRatio,      // 200, or "20000/100"
  kIpv4,
  kIpv6,
  kIpAddress,  // Of either family
  kPem,
  kObject,  // With the keys of `fields`
  kTable    // An object of numbers, whose keys the help describes
};

// What a change of a setting does to the measurement in progress.
enum class Effect : uint8_t {
  kNone,
  kRestarts,      // The kernels start again, and the intervals in progress go on, flagged
  kChangesValues  // The kernels start again, and the intervals keep only their energy
};

// What the settings of a group share.
struct SettingGroup {
  std::string name;
  bool is_for_operators = false;  // Otherwise a change takes the role admin
  Effect effect = Effect::kNone;
};

struct Range {
  double low;
  double high;
};

struct Setting {
  std::string key;
  std::string help;  // Whole sentences
  std::string unit{};
  std::optional<Range> range{};
  std::vector<std::string> choices{};  // Words, or the numbers that are allowed
  std::string default_rule{};          // In words, where the default is not one fixed value
  std::string other_key{};             // A second name for the same setting
  size_t longest = 0;                  // Bytes of text
  size_t most_items = 0;               // More than 0 makes the setting a list
  bool takes_one_item = false;         // One value may stand in place of the list
  bool may_be_off = false;
  bool is_required = false;
  bool is_secret = false;             // It is kept sealed, and shown as "***"
  bool names_peer = false;            // A secret beside it is kept only while this stays the same
  bool lists_default = true;          // config/download shows the default
  std::optional<Effect> effect{};     // Where it is not that of the group
  std::optional<SettingType> type{};  // Where it is not that of the variable which is read

  // The reader fills these in.
  SettingGroup group{};
  Json default_value{};  // Null if there is none, or only a rule
  Json present_value{};  // Of the variable, when the row was declared
  std::vector<Setting> fields{};
};

// In the order in which they are declared.
using Schema = std::vector<Setting>;

// By its key or its other key, in any spelling. Null if there is no such setting.
const Setting* find_setting(const Schema& schema, std::string_view key);

}  // namespace sagitta
