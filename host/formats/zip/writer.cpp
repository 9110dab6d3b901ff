// libzip can only write a whole archive in one call, so this file writes the few records that it
// needs from PKWARE's APPNOTE, 4.3. Each member's sizes follow its data.
#include "host/formats/zip/writer.hpp"

#include <zlib.h>

#include <array>

namespace sagitta {
namespace {

template <typename... Fields>
std::string little_endian(Fields... fields) {
  std::string bytes;
  (bytes.append(reinterpret_cast<const char*>(&fields), sizeof fields), ...);
  return bytes;
}

constexpr uint16_t kVersionNeeded = 20;
constexpr uint16_t kSizesFollow = 1 << 3;
// The date is always 2 January 1980, so that the same content gives the same bytes.
constexpr uint16_t kFixedDate = 0x22;
constexpr uint16_t kNone = 0;

}  // namespace

ZipWriter::ZipWriter() : zlib_(std::make_unique<z_stream>()) {
  constexpr int kUsualMemoryLevel = 8;
  if (deflateInit2(zlib_.get(), Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, kUsualMemoryLevel,
                   Z_DEFAULT_STRATEGY) != Z_OK) {
    throw std::bad_alloc();
  }
}

ZipWriter::~ZipWriter() {
  deflateEnd(zlib_.get());
}

std::string ZipWriter::begin_member(std::string name) {
  name_ = std::move(name);
  member_offset_ = offset_;
  crc_ = 0;
  deflateReset(zlib_.get());
  return counted("PK\3\4" + description() + name_);
}

std::string ZipWriter::add(std::string bytes) {
  return deflated(std::move(bytes), Z_NO_FLUSH);
}

std::string ZipWriter::deflated(std::string bytes, int flush) {
  zlib_->next_in = reinterpret_cast<Bytef*>(bytes.data());
  zlib_->avail_in = bytes.size();
  crc_ = crc32(crc_, zlib_->next_in, zlib_->avail_in);
  std::string packed;
  std::array<char, 16384> room{};
  do {
    zlib_->next_out = reinterpret_cast<Bytef*>(room.data());
    zlib_->avail_out = room.size();
    deflate(zlib_.get(), flush);
    packed.append(room.data(), room.size() - zlib_->avail_out);
  } while (zlib_->avail_out == 0);
  return counted(packed);
}

std::string ZipWriter::end_member() {
  const std::string rest = deflated("", Z_FINISH);
  directory_ += "PK\1\2" + little_endian(kVersionNeeded) + description() +
                little_endian(kNone, kNone, kNone, uint32_t{0}, member_offset_) + name_;
  ++members_;
  return rest + counted("PK\7\10" + sizes());
}

std::string ZipWriter::finish() const {
  return directory_ + "PK\5\6" +
         little_endian(kNone, kNone, members_, members_, static_cast<uint32_t>(directory_.size()),
                       offset_, kNone);
}

std::string ZipWriter::counted(std::string bytes) {
  offset_ += bytes.size();
  return bytes;
}

std::string ZipWriter::sizes() const {
  return little_endian(crc_, static_cast<uint32_t>(zlib_->total_out),
                       static_cast<uint32_t>(zlib_->total_in));
}

std::string ZipWriter::description() const {
  return little_endian(kVersionNeeded, kSizesFollow, uint16_t{Z_DEFLATED}, kNone, kFixedDate) +
         sizes() + little_endian(static_cast<uint16_t>(name_.size()), kNone);
}

}  // namespace sagitta
