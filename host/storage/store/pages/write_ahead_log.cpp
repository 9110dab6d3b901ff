#include "host/storage/store/pages/write_ahead_log.hpp"

#include <boost/endian/arithmetic.hpp>

#include <array>
#include <fstream>
#include <optional>
#include <utility>

namespace sagitta::pages {
namespace {

using Word = boost::endian::big_uint32_t;
using WordPair = std::array<Word, 2>;

struct LogHeader {
  std::array<Word, 4> format;
  WordPair salt;  // It changes each time that the log starts over
  WordPair checksum;
};

struct FrameHeader {
  Word page;
  Word pages_after_commit;  // 0 unless this frame ends a transaction
  WordPair salt;
  WordPair checksum;
};

struct LogFrame {
  FrameHeader header;
  std::array<char, kPageBytes> content;
};

// The checksum runs on from frame to frame, over words in this computer's byte order.
WordPair add_to_checksum(const WordPair& so_far, const void* data, size_t bytes) {
  uint32_t first = so_far[0];
  uint32_t second = so_far[1];
  const auto* next = static_cast<const unsigned char*>(data);
  for (const unsigned char* end = next + bytes; next < end; next += sizeof(WordPair)) {
    first += boost::endian::load_little_u32(next) + second;
    second += boost::endian::load_little_u32(next + sizeof(Word)) + first;
  }
  return {first, second};
}

bool follows(const LogFrame& frame, const WordPair& checksum_before) {
  const WordPair head = add_to_checksum(checksum_before, &frame, offsetof(FrameHeader, salt));
  return add_to_checksum(head, frame.content.data(), kPageBytes) == frame.header.checksum;
}

template <typename Part>
bool read_part(std::istream& file, Part& part) {
  return file.read(reinterpret_cast<char*>(&part), sizeof part).good();
}

// Without a sound header, the salt is that of the first frames that follow one another.
std::optional<WordPair> salt_of_frames(std::istream& file) {
  LogFrame frame{};
  for (FrameHeader before{}; read_part(file, frame); before = frame.header) {
    if (frame.header.page != 0 && follows(frame, before.checksum)) {
      return frame.header.salt;
    }
  }
  return std::nullopt;
}

}  // namespace

std::filesystem::path log_file_of(const std::filesystem::path& store) {
  return std::filesystem::path(store) += "-wal";
}

WriteAheadLog WriteAheadLog::of_store(const std::filesystem::path& store) {
  std::ifstream file(log_file_of(store), std::ios::binary);
  LogHeader header{};
  if (!read_part(file, header)) {
    return {};
  }
  bool has_met_fault =
      header.format[0] == 0 ||
      add_to_checksum({}, &header, offsetof(LogHeader, checksum)) != header.checksum;
  const std::optional<WordPair> salt = has_met_fault ? salt_of_frames(file) : header.salt;
  file.clear();
  file.seekg(sizeof header);

  WriteAheadLog log;
  std::map<uint32_t, uint64_t> uncommitted;
  // A power cut may leave a wrong frame within the last transaction, and never before it.
  std::optional<std::map<uint32_t, uint64_t>> before_doubtful_commit;
  std::optional<WordPair> checksum = has_met_fault ? std::nullopt : std::optional(header.checksum);
  LogFrame frame{};
  for (uint64_t offset = sizeof header; read_part(file, frame); offset += sizeof frame) {
    const bool belongs = frame.header.salt == salt;
    const bool is_right = belongs && (!checksum || follows(frame, *checksum));
    checksum = belongs ? std::optional(frame.header.checksum) : std::nullopt;
    has_met_fault = has_met_fault || !is_right;
    if (is_right) {
      uncommitted[frame.header.page] = offset + sizeof(FrameHeader);
    }
    if (is_right && frame.header.pages_after_commit != 0) {
      log.is_damaged = before_doubtful_commit.has_value();
      if (has_met_fault && !before_doubtful_commit) {
        before_doubtful_commit = log.offsets;
      }
      uncommitted.merge(log.offsets);
      log.offsets = std::exchange(uncommitted, {});
    }
  }
  if (before_doubtful_commit && !log.is_damaged) {
    log.offsets = std::move(*before_doubtful_commit);
  }
  return log;
}

}  // namespace sagitta::pages
