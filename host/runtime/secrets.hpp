// The passwords and keys among the settings, on their way in and out.
#pragma once

#include "host/runtime/settings.hpp"
#include "host/settings/values.hpp"
#include "host/storage/private/private_folder.hpp"

namespace sagitta {

// Seals the secrets in an upload. "***" stands for the secret in use, but only for the same name
// and URL, so that it cannot be sent elsewhere.
void seal_secrets(SettingValues& upload, const Settings& in_use, const PrivateFolder& folder);

// Whether the folder's key opens all the secrets among the settings.
bool can_unseal(SettingValues values, const PrivateFolder& folder);

// The same settings, for an instrument with another sealing key.
SettingValues resealed(SettingValues values, const std::string& old_key,
                       const std::string& new_key);

enum class Certificates : uint8_t { kWhole, kFingerprints };

// The same settings, with "***" for each secret.
SettingValues without_secrets(SettingValues values, Certificates certificates);

}  // namespace sagitta
