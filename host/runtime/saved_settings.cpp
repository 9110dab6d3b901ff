#include "host/runtime/saved_settings.hpp"

#include "host/base/checksum.hpp"
#include "host/base/input_error.hpp"
#include "host/runtime/settings.hpp"

namespace sagitta {
namespace {

constexpr int kSavedVersion = 1;

}  // namespace

std::optional<SettingLayers> read_saved_settings(const PrivateFolder& folder,
                                                 std::string_view name) try {
  const std::optional<std::string> text = folder.read_checked(name);
  if (!text) {
    return std::nullopt;
  }
  const JsonField root = JsonField::parse(*text, "");
  root.at("version").integer(1, kSavedVersion);
  return SettingLayers{values_of(root.at("base")), values_of(root.at("uploaded"))};
} catch (const InputError&) {
  throw InputError("{} is damaged, or from a later Sagitta", folder.path_of(name).string());
}

void save_settings(const PrivateFolder& folder, const SettingLayers& layers) {
  const Json saved = Json::object({{"version", kSavedVersion},
                                   {"base", object_of(layers.base)},
                                   {"uploaded", object_of(layers.uploaded)}});
  const std::string text = with_checksum(saved.text() + '\n');
  for (const std::string_view name : kSettingsFiles) {
    if (folder.read(name) != text) {
      folder.write(name, text);
    }
  }
}

RestoredSettings RestoredSettings::parse(std::string_view text) try {
  const JsonField root = JsonField::parse(text, "");
  return {values_of(root.at("values")), root.at("calibration").boolean(),
          root.at("network").boolean(), root.at("user").text()};
} catch (const InputError&) {
  throw InputError("the settings from a backup are damaged; restore it again");
}

std::string RestoredSettings::text() const {
  return Json::object({{"values", object_of(values)},
                       {"calibration", with_calibration},
                       {"network", with_network},
                       {"user", user}})
      .text();
}

SettingValues RestoredSettings::uploads_over(const SettingLayers& own) const {
  const auto stays = [this](const auto& entry) {
    return (!with_calibration && is_calibration_key(entry.first)) ||
           (!with_network && is_network_key(entry.first));
  };
  SettingValues uploads = values;
  for (const auto& [key, value] : own.base) {
    uploads.emplace(key, "null");  // What the backup left at its default is at its default here
  }
  std::erase_if(uploads, stays);
  for (const auto& entry : own.uploaded) {
    if (stays(entry)) {
      uploads.insert(entry);
    }
  }
  return uploads;
}

}  // namespace sagitta
