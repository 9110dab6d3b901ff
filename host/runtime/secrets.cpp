#include "host/runtime/secrets.hpp"

#include <algorithm>
#include <functional>

#include "host/base/crypto/crypto.hpp"
#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/settings/login.hpp"

namespace sagitta {
namespace {

constexpr std::string_view kMask = "***";
constexpr const char* kAdviceForSpare = "; a backup carries secrets to another instrument";

// A peer is an object with secrets among its fields: a server that the instrument logs in to.
using PeerChange =
    std::function<void(const Setting& setting, const JsonField& peer, SettingValues& fields)>;

std::optional<JsonField> given_value(const SettingValues& values, const Setting& setting) {
  const std::string json = value_or_null(values, plain_key(setting.key));
  return json != "null" ? std::optional(JsonField::parse(json, setting.key)) : std::nullopt;
}

std::vector<JsonField> peers_of(const SettingValues& values, const Setting& setting) {
  const bool has_secrets = std::ranges::any_of(setting.fields, &Setting::is_secret);
  const std::optional<JsonField> field = has_secrets ? given_value(values, setting) : std::nullopt;
  if (!field) {
    return {};
  }
  return setting.most_items > 0 ? field->items(setting.most_items) : std::vector{*field};
}

void change_peers(SettingValues& values, const PeerChange& change) {
  for (const Setting& setting : settings_schema()) {
    std::vector<Json> changed;
    for (const JsonField& peer : peers_of(values, setting)) {
      SettingValues fields = values_of(peer);
      change(setting, peer, fields);
      changed.push_back(object_of(fields));
    }
    if (!changed.empty()) {
      values[setting.key] = (setting.most_items > 0 ? Json(changed) : changed.front()).text();
    }
  }
}

// Changes the settings themselves, and the fields of each peer among them.
void change_all_fields(SettingValues& values,
                       const std::function<void(const Schema&, SettingValues&)>& change) {
  change(settings_schema(), values);
  change_peers(values, [&](const Setting& setting, const JsonField& /*peer*/,
                           SettingValues& fields) { change(setting.fields, fields); });
}

bool is_same_peer(const Setting& setting, const JsonField& one, const JsonField& other) {
  return std::ranges::all_of(setting.fields, [&](const Setting& field) {
    return !field.names_peer || trim(one.at(field.key).text()) == trim(other.at(field.key).text());
  });
}

std::string sealed_in_use(const Setting& setting, const JsonField& peer, const std::string& key,
                          const Settings& in_use, const std::string& sealing_key) {
  for (const JsonField& known : peers_of(in_use.in_force, setting)) {
    const std::optional<JsonField> secret = known.find(key);
    if (secret && is_same_peer(setting, peer, known) && unseal(secret->text(), sealing_key)) {
      return secret->text();
    }
  }
  peer.at(key).fail(std::string("give it in full: there is none to keep for this name and URL") +
                    kAdviceForSpare);
}

// A key can be compared with its certificate only here, where it is not yet sealed.
void check_client_key(const JsonField& peer, const std::string& client_key) try {
  if (const auto certificate = peer.find(kClientCertificateKey)) {
    check_identity({certificate->text(), client_key});
  }
} catch (const InputError& error) {
  peer.fail(error.what());
}

void seal_peer(const Setting& setting, const JsonField& peer, SettingValues& fields,
               const Settings& in_use, const std::string& sealing_key) {
  for (const Setting& row : setting.fields) {
    const std::optional<JsonField> secret = row.is_secret ? peer.find(row.key) : std::nullopt;
    if (!secret) {
      continue;
    }
    const std::string text = secret->text();
    const std::string sealed = text == kMask
                                   ? sealed_in_use(setting, peer, row.key, in_use, sealing_key)
                                   : seal(text, sealing_key);
    fields[row.key] = Json(sealed).text();
    if (row.key == kClientKeyKey) {
      check_client_key(peer, unseal(sealed, sealing_key).value_or(""));
    } else if (row.type == SettingType::kLine && text != printable(text)) {
      secret->fail("must be one line");
    }
  }
}

// For a secret that is a setting of its own.
std::string sealed_password(const JsonField& given, const std::optional<JsonField>& in_use,
                            const PrivateFolder& folder) {
  const std::string password = given.is_text() ? given.text() : "";
  if (password == kMask && in_use) {
    return in_use->text();
  }
  if (password.empty() || password == kMask) {
    given.fail("expected a password as text, or null for none" +
               std::string(password == kMask ? kAdviceForSpare : ""));
  }
  return seal(password, folder.sealing_key());
}

}  // namespace

void seal_secrets(SettingValues& upload, const Settings& in_use, const PrivateFolder& folder) {
  for (const Setting& setting : settings_schema()) {
    if (const auto given = setting.is_secret ? given_value(upload, setting) : std::nullopt) {
      const std::optional<JsonField> kept = given_value(in_use.in_force, setting);
      upload[setting.key] = Json(sealed_password(*given, kept, folder)).text();
    }
  }
  change_peers(upload, [&](const Setting& setting, const JsonField& peer, SettingValues& fields) {
    seal_peer(setting, peer, fields, in_use, folder.sealing_key());
  });
}

bool can_unseal(SettingValues values, const PrivateFolder& folder) {
  bool opens_all = true;
  change_all_fields(values, [&](const Schema& schema, SettingValues& fields) {
    for (const Setting& row : schema) {
      const auto given = row.is_secret ? given_value(fields, row) : std::nullopt;
      opens_all = opens_all && (!given || unseal(given->text(), folder.sealing_key()));
    }
  });
  return opens_all;
}

SettingValues resealed(SettingValues values, const std::string& old_key,
                       const std::string& new_key) {
  change_all_fields(values, [&](const Schema& schema, SettingValues& fields) {
    for (const Setting& row : schema) {
      const auto given = row.is_secret ? given_value(fields, row) : std::nullopt;
      if (const auto secret = given ? unseal(given->text(), old_key) : std::nullopt) {
        fields[row.key] = Json(seal(*secret, new_key)).text();
      }
    }
  });
  return values;
}

SettingValues without_secrets(SettingValues values, Certificates certificates) {
  const auto hide = [certificates](const Schema& schema, SettingValues& shown) {
    for (const Setting& row : schema) {
      const bool is_shortened =
          row.type == SettingType::kPem && certificates == Certificates::kFingerprints;
      if (const auto given =
              row.is_secret || is_shortened ? given_value(shown, row) : std::nullopt) {
        shown[row.key] = (row.is_secret ? Json(kMask) : fingerprint_of(given->text())).text();
      }
    }
  };
  change_all_fields(values, hide);
  return values;
}

}  // namespace sagitta
