#include "host/service/secrets.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <functional>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/security/crypto.hpp"

namespace sagitta {
namespace {

constexpr std::string_view kMask = "***";

using CentreChange = std::function<void(const JsonField& centre, SettingValues& values)>;

void change_centres(SettingValues& settings, const CentreChange& change) {
  if (value_or_null(settings, kCentresKey) == "null") {
    return;
  }
  std::vector<std::string> centres;
  const JsonField list = JsonField::parse(settings[kCentresKey], kCentresKey);
  for (const JsonField& centre : list.items(kMostCentres)) {
    SettingValues values = values_of(centre);
    change(centre, values);
    centres.push_back(to_json(values));
  }
  settings[kCentresKey] = fmt::format("[{}]", fmt::join(centres, ","));
}

std::string secret_in_use(const JsonField& centre, std::string_view key, const PushSettings& in_use,
                          const std::string& sealing_key) {
  const auto known = std::ranges::find(in_use.centres, centre.at("name").text(), &Centre::name);
  if (known != in_use.centres.end() && known->url == trim(centre.at("url").text())) {
    const std::string& sealed =
        key == "password" ? known->sealed_password : known->sealed_client_key;
    if (unseal(sealed, sealing_key)) {
      return sealed;
    }
  }
  centre.at(key).fail("give it in full: there is none to keep for this name and URL");
}

void seal_mms_password(SettingValues& upload, const std::string& in_use,
                       const PrivateFolder& folder) {
  constexpr const char* kKey = iec61850::kPasswordKey;
  if (value_or_null(upload, kKey) == "null") {
    return;
  }
  const JsonField field = JsonField::parse(upload[kKey], kKey);
  const std::string password = field.is_text() ? field.text() : "";
  if (password.empty() || (password == kMask && in_use.empty())) {
    field.fail("expected a password as text, or null for none");
  }
  upload[kKey] = json_string(password == kMask ? in_use : seal(password, folder.sealing_key()));
}

}  // namespace

void seal_secrets(SettingValues& upload, const Settings& in_use, const PrivateFolder& folder) {
  seal_mms_password(upload, in_use.mms.sealed_password, folder);
  change_centres(upload, [&](const JsonField& centre, SettingValues& values) {
    const std::string sealing_key = folder.sealing_key();
    std::string client_key;
    for (const std::string key : kSecretKeys) {
      const auto field = centre.find(key);
      if (!field) {
        continue;
      }
      const std::string sealed = field->text() == kMask
                                     ? secret_in_use(centre, key, in_use.push, sealing_key)
                                     : seal(field->text(), sealing_key);
      values[key] = json_string(sealed);
      if (key == "client key") {
        client_key = unseal(sealed, sealing_key).value_or("");
      } else if (field->text() != printable(field->text())) {
        field->fail("must be one line");
      }
    }
    if (const auto certificate = centre.find("client certificate");
        certificate && centre.find("client key")) {
      try {
        check_identity({certificate->text(), client_key});
      } catch (const InputError& error) {
        centre.fail(error.what());
      }
    }
  });
}

SettingValues without_secrets(SettingValues values, Certificates certificates) {
  if (value_or_null(values, iec61850::kPasswordKey) != "null") {
    values[iec61850::kPasswordKey] = json_string(kMask);
  }
  change_centres(values, [&](const JsonField& centre, SettingValues& shown) {
    for (const char* key : kSecretKeys) {
      if (centre.find(key)) {
        shown[key] = json_string(kMask);
      }
    }
    for (const char* key : {"ca certificate", "client certificate"}) {
      if (const auto field = centre.find(key);
          field && certificates == Certificates::kFingerprints) {
        shown[key] = json_string(fingerprint_of(field->text()));
      }
    }
  });
  return values;
}

}  // namespace sagitta
