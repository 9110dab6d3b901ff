#pragma once

#include <filesystem>

#include "host/storage/store/filings.hpp"

namespace sagitta {

// Whether a PQDIF file of the instrument's is not as it was written. A file that has no checksum in
// the store is judged by its structure, and one that has gone is not damaged.
bool is_damaged(const std::filesystem::path& path, const KnownFile& file);

}  // namespace sagitta
