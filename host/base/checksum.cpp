#include "host/base/checksum.hpp"

#include <fmt/core.h>
#include <zlib.h>

#include "host/base/files.hpp"

namespace sagitta {
namespace {

constexpr std::string_view kJsonLead = R"({"crc32":")";
constexpr std::string_view kLineLead = "crc32 ";

std::string checksum_head(bool is_json, std::string_view rest) {
  return fmt::format("{}{:08x}{}", is_json ? kJsonLead : kLineLead, crc32_of(rest),
                     is_json ? R"(",)" : "\n");
}

}  // namespace

// For a null pointer zlib would return its initial value.
uint32_t crc32_of(std::span<const std::byte> bytes, uint32_t so_far) {
  const auto* data = reinterpret_cast<const Bytef*>(bytes.data());
  return bytes.empty() ? so_far : crc32_z(so_far, data, bytes.size());
}

uint32_t crc32_of(std::string_view bytes, uint32_t so_far) {
  return crc32_of(std::as_bytes(std::span(bytes)), so_far);
}

std::string with_checksum(std::string_view text) {
  const bool is_json = text.starts_with('{');
  const std::string_view rest = text.substr(is_json ? 1 : 0);
  return checksum_head(is_json, rest).append(rest);
}

bool fails_its_checksum(std::string_view text) {
  const bool is_json = text.starts_with(kJsonLead);
  if (!is_json && !text.starts_with(kLineLead)) {
    return false;
  }
  const size_t length = std::min(checksum_head(is_json, "").size(), text.size());
  return !text.starts_with(checksum_head(is_json, text.substr(length)));
}

uint32_t crc32_of_file(const std::filesystem::path& path) {
  std::ifstream file = open_input(path);
  std::string piece(size_t{64} << 10, 0);
  uint32_t checksum = 0;
  while (file.read(piece.data(), std::ssize(piece)).gcount() > 0) {
    checksum = crc32_of(std::string_view(piece).substr(0, file.gcount()), checksum);
  }
  return checksum;
}

}  // namespace sagitta
