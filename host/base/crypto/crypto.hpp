// Hashes, passwords and sealed secrets, by OpenSSL. Bytes are held in strings.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <string_view>

struct evp_md_ctx_st;  // NOLINT(readability-identifier-naming)

namespace sagitta {

std::string random_bytes(size_t count);
std::string sha256(std::string_view bytes);
std::string hmac_sha256(std::string_view key, std::string_view bytes);

// The SHA-256 of bytes that come a piece at a time.
class Sha256 {
 public:
  Sha256();

  void add(std::string_view bytes);
  std::string finish();

 private:
  std::unique_ptr<evp_md_ctx_st, void (*)(evp_md_ctx_st*)> context_;
};

std::string to_base64(std::string_view bytes);
std::optional<std::string> from_base64(std::string_view text);

// A password of twenty letters and digits that are not easily confused, which gives 100 bits.
std::string random_password();

// Returns "scrypt$13$8$10$SALT$HASH": the hash carries its own cost and a fresh salt.
std::string hash_password(std::string_view password);
bool password_matches(std::string_view password, std::string_view hash);

constexpr size_t kSealingKeyBytes = 32;
constexpr std::string_view kSealedPrefix = "sealed:";

// A key for seal(), by scrypt with N = 2^13, r = 8 and p = 10. Backups depend on these numbers.
std::string derive_sealing_key(std::string_view passphrase, std::string_view salt);

// Encrypts with AES-256-GCM. The result is the prefix, then nonce, ciphertext and tag in base 64.
std::string seal(std::string_view secret, std::string_view key);

// Returns nothing if the sealed text was changed, or was sealed with another key.
std::optional<std::string> unseal(std::string_view sealed, std::string_view key);

}  // namespace sagitta
