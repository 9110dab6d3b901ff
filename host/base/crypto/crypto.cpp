#include "host/base/crypto/crypto.hpp"

#include <fmt/core.h>
#include <openssl/evp.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include "host/base/crypto/openssl.hpp"
#include "host/base/text.hpp"

namespace sagitta {
namespace {

using openssl::input;
using openssl::output;
using openssl::require;

// A hash makes ten passes over 8 MiB, which the memory budget allows.
struct ScryptCost {
  int64_t log2_blocks = 13;
  int64_t block_size = 8;
  int64_t passes = 10;
};

constexpr size_t kSaltBytes = 16;
constexpr size_t kNonceBytes = 12;
constexpr size_t kTagBytes = 16;

// Returns an empty hash if the cost is out of range.
std::string scrypt(std::string_view password, std::string_view salt, const ScryptCost& cost) {
  std::string hash(SHA256_DIGEST_LENGTH, '\0');
  const bool is_done = cost.log2_blocks > 0 && cost.log2_blocks < 32 && cost.passes < 100 &&
                       EVP_PBE_scrypt(password.data(), password.size(), input(salt), salt.size(),
                                      uint64_t{1} << cost.log2_blocks, cost.block_size, cost.passes,
                                      /*maxmem=*/0, output(hash), hash.size()) == 1;
  return is_done ? hash : "";
}

// Encrypting writes `tag`. Decrypting checks it, and returns nothing if it does not match.
std::optional<std::string> run_gcm(bool encrypts, std::string_view key, std::string_view nonce,
                                   std::string_view text, std::string& tag) {
  const openssl::Owned<EVP_CIPHER_CTX> cipher(EVP_CIPHER_CTX_new(), EVP_CIPHER_CTX_free);
  std::string result(text.size(), '\0');
  int length = 0;
  require(key.size() == kSealingKeyBytes && cipher != nullptr);
  require(EVP_CipherInit(cipher.get(), EVP_aes_256_gcm(), input(key), input(nonce),
                         encrypts ? 1 : 0) == 1);
  require(EVP_CipherUpdate(cipher.get(), output(result), &length, input(text),
                           static_cast<int>(text.size())) == 1);
  require(encrypts ||
          EVP_CIPHER_CTX_ctrl(cipher.get(), EVP_CTRL_GCM_SET_TAG, kTagBytes, tag.data()) == 1);
  if (EVP_CipherFinal(cipher.get(), output(result) + length, &length) != 1) {
    return std::nullopt;
  }
  require(!encrypts ||
          EVP_CIPHER_CTX_ctrl(cipher.get(), EVP_CTRL_GCM_GET_TAG, kTagBytes, tag.data()) == 1);
  return result;
}

}  // namespace

std::string random_bytes(size_t count) {
  std::string bytes(count, '\0');
  require(RAND_bytes(output(bytes), static_cast<int>(count)) == 1);
  return bytes;
}

std::string sha256(std::string_view bytes) {
  std::string digest(SHA256_DIGEST_LENGTH, '\0');
  SHA256(input(bytes), bytes.size(), output(digest));
  return digest;
}

Sha256::Sha256() : context_(EVP_MD_CTX_new(), EVP_MD_CTX_free) {
  require(context_ != nullptr && EVP_DigestInit(context_.get(), EVP_sha256()) == 1);
}

void Sha256::add(std::string_view bytes) {
  require(EVP_DigestUpdate(context_.get(), bytes.data(), bytes.size()) == 1);
}

std::string Sha256::finish() {
  std::string digest(SHA256_DIGEST_LENGTH, '\0');
  require(EVP_DigestFinal(context_.get(), output(digest), nullptr) == 1);
  return digest;
}

std::string hmac_sha256(std::string_view key, std::string_view bytes) {
  std::array<unsigned char, EVP_MAX_MD_SIZE> code{};
  size_t size = 0;
  if (EVP_Q_mac(nullptr, "HMAC", nullptr, "SHA256", nullptr, key.data(), key.size(),
                reinterpret_cast<const unsigned char*>(bytes.data()), bytes.size(), code.data(),
                code.size(), &size) == nullptr) {
    throw std::runtime_error("OpenSSL cannot compute an HMAC");
  }
  return {code.begin(), code.begin() + size};
}

std::string to_base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4 + 1, '\0');
  text.resize(EVP_EncodeBlock(output(text), input(bytes), static_cast<int>(bytes.size())));
  return text;
}

std::optional<std::string> from_base64(std::string_view text) {
  std::string bytes(text.size(), '\0');
  const int length = EVP_DecodeBlock(output(bytes), input(text), static_cast<int>(text.size()));
  const int padding = text.ends_with("==") ? 2 : static_cast<int>(text.ends_with('='));
  return length >= padding ? std::optional(bytes.substr(0, length - padding)) : std::nullopt;
}

std::string random_password() {
  constexpr std::string_view kAlphabet = "abcdefghijkmnpqrstuvwxyz23456789";
  static_assert(256 % kAlphabet.size() == 0, "or some would be likelier than others");
  std::string password = random_bytes(20);
  for (char& c : password) {
    c = kAlphabet[static_cast<unsigned char>(c) % kAlphabet.size()];
  }
  return password;
}

std::string hash_password(std::string_view password) {
  const ScryptCost cost;
  const std::string salt = random_bytes(kSaltBytes);
  const std::string hash = scrypt(password, salt, cost);
  require(!hash.empty());
  return fmt::format("scrypt${}${}${}${}${}", cost.log2_blocks, cost.block_size, cost.passes,
                     to_base64(salt), to_base64(hash));
}

bool password_matches(std::string_view password, std::string_view hash) {
  const std::vector<std::string_view> parts = split(hash, '$');
  if (parts.size() != 6 || parts[0] != "scrypt") {
    return false;
  }
  const auto number = [&](size_t index) {
    return parse_integer(parts[index]).value_or(0);
  };
  const std::string expected = from_base64(parts[5]).value_or("");
  const std::string found =
      scrypt(password, from_base64(parts[4]).value_or(""), {number(1), number(2), number(3)});
  return !found.empty() && found.size() == expected.size() &&
         CRYPTO_memcmp(found.data(), expected.data(), found.size()) == 0;
}

std::string derive_sealing_key(std::string_view passphrase, std::string_view salt) {
  std::string key = scrypt(passphrase, salt, {.log2_blocks = 13, .block_size = 8, .passes = 10});
  require(key.size() == kSealingKeyBytes);
  return key;
}

std::string seal(std::string_view secret, std::string_view key) {
  const std::string nonce = random_bytes(kNonceBytes);
  std::string tag(kTagBytes, '\0');
  const std::string text = run_gcm(/*encrypts=*/true, key, nonce, secret, tag).value_or("");
  return std::string(kSealedPrefix) + to_base64(nonce + text + tag);
}

std::optional<std::string> unseal(std::string_view sealed, std::string_view key) {
  const std::string bytes = sealed.starts_with(kSealedPrefix)
                                ? from_base64(sealed.substr(kSealedPrefix.size())).value_or("")
                                : "";
  if (bytes.size() < kNonceBytes + kTagBytes) {
    return std::nullopt;
  }
  std::string tag = bytes.substr(bytes.size() - kTagBytes);
  return run_gcm(/*encrypts=*/false, key, bytes.substr(0, kNonceBytes),
                 bytes.substr(kNonceBytes, bytes.size() - kNonceBytes - kTagBytes), tag);
}

}  // namespace sagitta
