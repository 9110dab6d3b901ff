#pragma once

#include <string>
#include <vector>

#include "host/base/json.hpp"

namespace sagitta {

// Remembers the keys that it was asked for, which are then the only ones allowed.
class SettingReader {
 public:
  explicit SettingReader(const JsonField& document) : document_(document) {}

  const JsonField& document() const { return document_; }

  std::optional<JsonField> find(const std::string& key) {
    keys_.push_back(key);
    return document_.find(key);
  }

  void read(const std::string& key, double& setting, double low, double high) {
    if (const auto field = find(key)) {
      setting = field->number(low, high);
    }
  }

  void read(const std::string& key, int& setting, int low, int high) {
    if (const auto field = find(key)) {
      setting = field->integer(low, high);
    }
  }

  void refuse_other_keys() const { document_.allow_only({keys_.begin(), keys_.end()}); }

 private:
  const JsonField& document_;
  std::vector<std::string> keys_{"wiring", "nominal voltage", "nominal current",
                                 "nominal frequency"};
};

}  // namespace sagitta
