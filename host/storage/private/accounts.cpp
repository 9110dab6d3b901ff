#include "host/storage/private/accounts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "host/base/checksum.hpp"
#include "host/base/crypto/crypto.hpp"
#include "host/base/input_error.hpp"
#include "host/base/json.hpp"
#include "host/base/json_writer.hpp"
#include "host/base/text.hpp"

namespace sagitta {
namespace {

constexpr int kFormatVersion = 1;
constexpr std::array<std::string_view, 3> kRoleNames{"viewer", "operator", "admin"};

constexpr size_t kMostAccounts = 100;
constexpr size_t kLongestName = 64;
constexpr size_t kShortestPassword = 8;
constexpr size_t kLongestPassword = 1024;

std::string checked_name(std::string_view name) {
  std::string lower = to_lower(name);
  if (lower.empty() || lower.size() > kLongestName ||
      lower.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789._@-") != std::string::npos) {
    throw InputError("a user's name has 1 to {} letters, digits and ._@-; found {}", kLongestName,
                     quote(name));
  }
  return lower;
}

}  // namespace

std::string_view role_name(Role role) {
  return kRoleNames.at(static_cast<size_t>(role));
}

Role parse_role(std::string_view text) {
  const auto* found = std::ranges::find(kRoleNames, to_lower(trim(text)));
  if (found == kRoleNames.end()) {
    throw InputError("the roles are {}; found {}", fmt::join(kRoleNames, ", "), quote(text));
  }
  return static_cast<Role>(found - kRoleNames.begin());
}

// The parser's own message is withheld, since it could quote a password's hash.
Accounts::ByName Accounts::all() const try {
  ByName accounts;
  if (const std::optional<std::string> text = folder_.read_checked(kFile)) {
    const JsonField root = JsonField::parse(*text, "");
    root.at("version").integer(1, kFormatVersion);
    for (const JsonField& user : root.at("users").items(kMostAccounts)) {
      accounts[user.at("name").text()] = {parse_role(user.at("role").text()),
                                          user.at("hash").text()};
    }
  }
  return accounts;
} catch (const InputError&) {
  throw InputError("{} is damaged, or from a later Sagitta; `sagitta user set admin` mends it",
                   folder_.path_of(kFile).string());
}

void Accounts::save(const ByName& accounts) const {
  if (accounts.size() > kMostAccounts) {
    throw InputError("there can be at most {} users", kMostAccounts);
  }
  JsonWriter writer;
  writer.begin_object().key("version").value(kFormatVersion).key("users").begin_array();
  bool has_admin = false;
  for (const auto& [name, account] : accounts) {
    has_admin = has_admin || account.role == Role::kAdmin;
    writer.new_line().value(
        Json::object({{"name", name}, {"role", role_name(account.role)}, {"hash", account.hash}}));
  }
  writer.end_array().end_object();
  if (!has_admin) {
    throw InputError("that would leave no user with the role admin");
  }
  folder_.write(kFile, with_checksum(writer.take_text() + '\n'));
}

std::string Accounts::set(std::string_view name, std::optional<Role> role,
                          const std::optional<std::string>& password) const {
  const std::string key = checked_name(name);
  const std::string hash = password ? hash_password(*password) : "";
  const auto held = folder_.lock();
  ByName accounts = all();
  const auto [place, is_new] = accounts.try_emplace(key);
  if (is_new && !password) {
    throw InputError("there is no user {}, and a new one needs a password", quote(key));
  }
  Account& account = place->second;
  const Role before = account.role;
  account = {role.value_or(before), password ? hash : account.hash};
  save(accounts);
  return fmt::format("{}: role {} -> {}{}", quote(key), is_new ? "none" : role_name(before),
                     role_name(account.role), password ? ", new password" : "");
}

std::string Accounts::remove(std::string_view name) const {
  const auto held = folder_.lock();
  ByName accounts = all();
  const auto removed = accounts.extract(to_lower(name));
  if (removed.empty()) {
    throw InputError("there is no user {}", quote(name));
  }
  save(accounts);
  return fmt::format("{}: role {} -> none", quote(removed.key()), role_name(removed.mapped().role));
}

void Accounts::check_password(std::string_view password) {
  if (password.size() < kShortestPassword || password.size() > kLongestPassword) {
    throw InputError("a password has {} to {} characters", kShortestPassword, kLongestPassword);
  }
}

bool Accounts::file_exists() const {
  return std::filesystem::exists(folder_.path_of(kFile));
}

void Accounts::set_file_aside() const {
  std::filesystem::rename(folder_.path_of(kFile), folder_.path_of(kFile) += ".damaged");
}

}  // namespace sagitta
