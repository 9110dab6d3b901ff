#include <zip.h>

#include <memory>
#include <stdexcept>

#include "host/comtrade/writer.hpp"

namespace sagitta::comtrade {
namespace {

void require(bool succeeded) {
  if (!succeeded) {
    throw std::runtime_error("the zip archive could not be made");
  }
}

void add_file(zip_t* archive, const std::string& name, const std::string& content) {
  constexpr zip_uint32_t kFastest = 1;
  constexpr time_t kFixedTime = 315'619'200;  // 2 January 1980: the same waveform, the same bytes
  zip_source_t* source = zip_source_buffer(archive, content.data(), content.size(), 0);
  const zip_int64_t index = source == nullptr ? -1 : zip_file_add(archive, name.c_str(), source, 0);
  if (index < 0) {
    zip_source_free(source);
  }
  require(index >= 0 && zip_set_file_compression(archive, index, ZIP_CM_DEFLATE, kFastest) == 0 &&
          zip_file_set_mtime(archive, index, kFixedTime, 0) == 0);
}

}  // namespace

std::string zip(const Export& files) {
  const std::unique_ptr<zip_source_t, void (*)(zip_source_t*)> memory(
      zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
  require(memory != nullptr);
  std::unique_ptr<zip_t, void (*)(zip_t*)> archive(
      zip_open_from_source(memory.get(), ZIP_TRUNCATE, nullptr), zip_discard);
  require(archive != nullptr);
  zip_source_keep(memory.get());  // The archive has taken the first reference

  add_file(archive.get(), files.stem + ".cfg", files.cfg);
  add_file(archive.get(), files.stem + ".dat", files.dat);
  require(zip_close(archive.get()) == 0);
  [[maybe_unused]] const zip_t* freed_by_close = archive.release();

  zip_stat_t status;
  require(zip_source_stat(memory.get(), &status) == 0 && zip_source_open(memory.get()) == 0);
  std::string bytes(status.size, '\0');
  require(zip_source_read(memory.get(), bytes.data(), bytes.size()) ==
          static_cast<zip_int64_t>(bytes.size()));
  zip_source_close(memory.get());
  return bytes;
}

}  // namespace sagitta::comtrade
