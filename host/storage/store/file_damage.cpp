#include "host/storage/store/file_damage.hpp"

#include "host/base/checksum.hpp"
#include "host/base/files.hpp"
#include "pqdif/physical/record_reader.hpp"

namespace sagitta {

bool is_damaged(const std::filesystem::path& path, const KnownFile& file) try {
  if (file.checksum) {
    return crc32_of_file(path) != *file.checksum;
  }
  std::ifstream stream = open_input(path);
  for (pqdif::RecordReader reader(stream);
       const std::optional<pqdif::Record> record = reader.next();) {
    if (record->checksum == pqdif::Checksum::kWrong || record->links_to_the_end) {
      return true;
    }
  }
  return false;
} catch (const std::runtime_error&) {
  return std::filesystem::exists(path);
}

}  // namespace sagitta
