// A zip archive that is made as it is sent. Each function returns the archive's next bytes.
#pragma once

#include <cstdint>
#include <memory>
#include <string>

struct z_stream_s;  // NOLINT(readability-identifier-naming)

namespace sagitta {

// The archive and each member must stay under 4 GiB, and there may be 65,535 members.
class ZipWriter {
 public:
  ZipWriter();
  ZipWriter(const ZipWriter&) = delete;
  ZipWriter& operator=(const ZipWriter&) = delete;
  ~ZipWriter();

  std::string begin_member(std::string name);
  std::string add(std::string bytes);
  std::string end_member();
  std::string finish() const;

 private:
  std::string deflated(std::string bytes, int flush);
  std::string counted(std::string bytes);
  std::string sizes() const;
  std::string description() const;

  std::unique_ptr<z_stream_s> zlib_;
  std::string name_;
  std::string directory_;
  uint32_t crc_ = 0;
  uint32_t offset_ = 0;
  uint32_t member_offset_ = 0;
  uint16_t members_ = 0;
};

}  // namespace sagitta
