#include "host/settings/setting_reader.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/crypto/certificates.hpp"
#include "host/base/crypto/crypto.hpp"
#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/settings/fields.hpp"

namespace sagitta {
namespace {

double number_in(const JsonField& field, const Setting& setting, bool is_whole) {
  // A row without a range has choices, in rising order.
  const auto [low, high] =
      setting.range ? *setting.range
                    : Range{std::stod(setting.choices.at(0)), std::stod(setting.choices.back())};
  const double value = is_whole ? field.integer(static_cast<int>(low), static_cast<int>(high))
                                : field.number(low, high);
  if (!setting.choices.empty() && std::ranges::count(setting.choices, value, parse_number) == 0) {
    field.fail(fmt::format("expected {}, found {}", either_of(setting.choices), value));
  }
  return value;
}

std::string sealed_text_in(const JsonField& field) {
  if (!field.is_text() || !field.text().starts_with(kSealedPrefix)) {
    field.fail("must not be kept in clear; send it to config/upload, which seals it");
  }
  return field.text();
}

std::string certificate_in(const JsonField& field) {
  std::string text = field.text();
  try {
    check_certificate(text);
  } catch (const InputError& error) {
    field.fail(error.what());
  }
  return text;
}

std::string text_in(const JsonField& field, const Setting& setting) {
  if (setting.is_secret) {
    return sealed_text_in(field);
  }
  if (setting.type == SettingType::kPem) {
    return certificate_in(field);
  }
  std::string text = field.text();
  if (setting.longest > 0 && text.size() > setting.longest) {
    field.fail(fmt::format("longer than {} bytes", setting.longest));
  }
  if (setting.type == SettingType::kLine && text != printable(text)) {
    field.fail("must be one line");
  }
  return text;
}

bool is_switched_off(const JsonField& field, const Setting& setting) {
  return setting.may_be_off && field.is_off();
}

std::vector<JsonField> items_in(const JsonField& field, const Setting& setting) {
  if (setting.takes_one_item) {
    return one_or_more(field, setting.most_items);
  }
  return setting.most_items > 0 ? field.items(setting.most_items) : std::vector{field};
}

}  // namespace

Schema SettingReader::describe(const Read& read) {
  SettingReader reader;
  read(reader);
  return std::move(reader.schema_);
}

SettingReader::Given SettingReader::find(const Setting& setting) {
  if (!document_) {
    return std::nullopt;
  }
  keys_.push_back(setting.key);
  Given given = setting.is_required ? document_->at(setting.key) : document_->find(setting.key);
  if (!setting.other_key.empty()) {
    keys_.push_back(setting.other_key);
    if (const Given other = document_->find(setting.other_key)) {
      if (given) {
        other->fail(fmt::format(R"(means the same as "{}", which is given too)", setting.key));
      }
      given = other;
    }
  }
  given_count_ += given ? 1 : 0;
  return given;
}

// Completes the row, enters it in the schema or its default in the list, and looks for its key.
SettingReader::Given SettingReader::note(Setting& setting, SettingType type, Json default_value) {
  setting.type = setting.type.value_or(type);
  const bool has_default =
      setting.default_rule.empty() && !setting.is_required && !setting.is_secret;
  if (is_describing()) {
    Setting& row = schema_.emplace_back(setting);
    row.group = group_;
    row.effect = row.effect.value_or(group_.effect);
    row.default_value = has_default ? default_value : Json();
    row.present_value = std::move(default_value);
  } else if (has_default && setting.lists_default && !default_value.is_null()) {
    listed_defaults_[plain_key(setting.key)] = default_value.text();
  }
  return find(setting);
}

SettingReader::Given SettingReader::declare(Setting setting, Json default_value) {
  return note(setting, SettingType::kText, std::move(default_value));
}

SettingReader::Given SettingReader::read(bool& value, Setting setting) {
  Given given = note(setting, SettingType::kBoolean, value);
  if (given) {
    value = given->boolean();
  }
  return given;
}

SettingReader::Given SettingReader::read(std::optional<int>& value, Setting setting) {
  Given given = note(setting, SettingType::kInteger, value);
  if (given && is_switched_off(*given, setting)) {
    value.reset();
  } else if (given) {
    value = static_cast<int>(number_in(*given, setting, /*is_whole=*/true));
  }
  return given;
}

SettingReader::Given SettingReader::read(std::optional<double>& value, Setting setting) {
  Given given = note(setting, SettingType::kNumber, value);
  if (given && is_switched_off(*given, setting)) {
    value.reset();
  } else if (given) {
    value = number_in(*given, setting, /*is_whole=*/false);
  }
  return given;
}

SettingReader::Given SettingReader::read(int& value, Setting setting) {
  std::optional<int> number = value;
  Given given = read(number, std::move(setting));
  value = number.value_or(0);
  return given;
}

SettingReader::Given SettingReader::read(double& value, Setting setting) {
  std::optional<double> number = value;
  Given given = read(number, std::move(setting));
  value = number.value_or(0);
  return given;
}

SettingReader::Given SettingReader::read(std::string& value, Setting setting) {
  Given given = note(setting, SettingType::kLine, setting.may_be_off ? Json() : Json(value));
  if (given) {
    value = is_switched_off(*given, setting) ? "" : text_in(*given, setting);
  }
  return given;
}

SettingReader::Given SettingReader::read_index(size_t& index, Setting setting) {
  Given given = note(setting, SettingType::kChoice, setting.choices.at(index));
  if (given) {
    const auto found = std::ranges::find(setting.choices, to_lower(trim(given->text())), to_lower);
    if (found == setting.choices.end()) {
      given->fail(
          fmt::format("expected {}, found {}", either_of(setting.choices), quote(given->text())));
    }
    index = found - setting.choices.begin();
  }
  return given;
}

std::optional<std::vector<JsonField>> SettingReader::read_items(Setting setting) {
  const Given given = note(setting, SettingType::kText, {});
  return given ? std::optional(items_in(*given, setting)) : std::nullopt;
}

void SettingReader::read_each(Setting setting, const Read& read_fields) {
  if (is_describing()) {
    setting.fields = describe([&](SettingReader& fields) {
      fields.begin_group(group_);
      read_fields(fields);
    });
  }
  const Given given = note(setting, SettingType::kObject, {});
  if (!given || is_switched_off(*given, setting)) {
    return;
  }
  const std::vector<std::string> keys = keys_read_by(read_fields);
  for (const JsonField& item : items_in(*given, setting)) {
    // A misspelt key is named before the rules complain of what it leaves missing.
    item.allow_only({keys.begin(), keys.end()});
    SettingReader fields(item);
    read_fields(fields);
  }
}

void SettingReader::refuse_key(const std::string& key, const std::string& cause) const {
  if (document_) {
    document_->at(key).fail(cause);
  }
}

void SettingReader::refuse_item(const std::string& key, size_t index,
                                const std::string& cause) const {
  if (document_) {
    document_->at(key).items(SIZE_MAX).at(index).fail(cause);
  }
}

void SettingReader::refuse_if(bool is_wrong, const std::string& cause) const {
  if (is_wrong && document_) {
    document_->fail(cause);
  }
}

void SettingReader::require_if(bool is_needed, const std::string& key) const {
  if (is_needed && document_) {
    const JsonField field = document_->at(key);
    refuse_if(field.is_text() && field.text().empty(), quote(key) + " is missing");
  }
}

void SettingReader::refuse_other_keys() const {
  if (document_) {
    document_->allow_only({keys_.begin(), keys_.end()});
  }
}

std::vector<std::string> keys_read_by(const SettingReader::Read& read) {
  std::vector<std::string> keys;
  for (const Setting& setting : SettingReader::describe(read)) {
    keys.push_back(plain_key(setting.key));
  }
  return keys;
}

}  // namespace sagitta
