#include "host/config/config.hpp"

#include <fmt/core.h>

#include "host/base/files.hpp"
#include "host/base/json.hpp"

namespace sagitta {
namespace {

constexpr size_t kLargestFile = size_t{1} << 20;
constexpr size_t kLongestName = 200;

// Remembers the keys that it was asked for, which are then the only ones allowed.
class SettingReader {
 public:
  explicit SettingReader(const JsonField& document) : document_(document) {}

  std::optional<JsonField> find(std::string_view key) {
    keys_.push_back(key);
    return document_.find(key);
  }

  void read(std::string_view key, double& setting, double low, double high) {
    if (const auto field = find(key)) {
      setting = field->number(low, high);
    }
  }

  void read(std::string_view key, int& setting, int low, int high) {
    if (const auto field = find(key)) {
      setting = field->integer(low, high);
    }
  }

  void read(std::string_view key, std::array<double, abi::kChannels>& setting, double low,
            double high) {
    if (const auto field = find(key)) {
      const std::vector<JsonField> items = field->items(setting.size());
      if (items.size() != setting.size()) {
        field->fail("expected eight numbers, for V1 to V4 and I1 to I4");
      }
      for (size_t channel = 0; channel < setting.size(); ++channel) {
        setting.at(channel) = items[channel].number(low, high);
      }
    }
  }

  void refuse_other_keys() const { document_.allow_only(keys_); }

 private:
  const JsonField& document_;
  std::vector<std::string_view> keys_{"wiring", "nominal voltage", "nominal current",
                                      "nominal frequency"};
};

void check_consistency(const Config& config, const JsonField& document) {
  if (config.interruption_threshold >= config.dip_threshold) {
    document.fail("the interruption threshold must lie below the dip threshold");
  }
  if (config.dip_threshold + config.hysteresis >= 100 ||
      config.swell_threshold - config.hysteresis <= 100) {
    document.fail("with this hysteresis an event would not end at the nominal voltage");
  }
  if (config.pre_trigger_ms >= config.waveform_ms) {
    document.fail(fmt::format(R"*("pre-trigger ms" ({}) must be less than "waveform ms" ({}))*",
                              config.pre_trigger_ms, config.waveform_ms));
  }
}

}  // namespace

Config parse_config(const JsonField& document) {
  Config config;
  SettingReader reader(document);
  if (const auto field = reader.find("version");
      field && field->integer(1, 9999) > Config::kVersion) {
    field->fail(
        fmt::format("written for a later Sagitta; this one reads version {}", Config::kVersion));
  }
  if (const auto field = reader.find("name")) {
    config.name = field->text();
    if (config.name.size() > kLongestName) {
      field->fail(fmt::format("longer than {} bytes", kLongestName));
    }
  }
  config.grid = read_grid_hints(document);
  reader.read("dip threshold", config.dip_threshold, 1, 99.9);
  reader.read("swell threshold", config.swell_threshold, 100.1, 250);
  reader.read("interruption threshold", config.interruption_threshold, 0.1, 50);
  reader.read("hysteresis", config.hysteresis, 0, 20);
  reader.read("pre-trigger ms", config.pre_trigger_ms, 0, 1000);
  reader.read("waveform ms", config.waveform_ms, 200, 2000);
  reader.read("thd order", config.thd_order, 2, 63);
  reader.read("gains", config.gains, 0.5, 1.5);
  reader.read("offsets", config.offsets, -10000, 10000);
  reader.refuse_other_keys();
  check_consistency(config, document);
  return config;
}

Config load_config(const std::filesystem::path& path) {
  return parse_config(JsonField::parse(read_text_file(path, kLargestFile), path.string()));
}

}  // namespace sagitta
