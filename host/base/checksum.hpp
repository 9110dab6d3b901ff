// CRC-32, which shows damage by accident. It is no defence against a forger.
#pragma once

#include <cstddef>
#include <cstdint>
#include <filesystem>
#include <span>
#include <string>
#include <string_view>

namespace sagitta {

// `so_far` is the checksum of the bytes before these.
uint32_t crc32_of(std::span<const std::byte> bytes, uint32_t so_far = 0);
uint32_t crc32_of(std::string_view bytes, uint32_t so_far = 0);

// Puts a checksum of a JSON object, or of a PEM file's text, at its beginning, where readers that
// do not know of it pass over it.
std::string with_checksum(std::string_view text);

// A text that does not begin with a checksum, as an earlier version wrote it, passes.
bool fails_its_checksum(std::string_view text);

// Throws an InputError if the file cannot be opened.
uint32_t crc32_of_file(const std::filesystem::path& path);

}  // namespace sagitta
