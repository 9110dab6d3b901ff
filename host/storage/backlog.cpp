// The file has a header and then the entries. Each of these is its length and its CRC-32, both of
// 32 bits, and then its bytes. All else is zeros.
#include "host/storage/backlog.hpp"

#include <fcntl.h>
#include <fmt/core.h>

#include "host/base/checksum.hpp"
#include "host/base/packing.hpp"

namespace sagitta {
namespace {

constexpr size_t kHeaderBytes = 4096;
constexpr size_t kLongestCause = 1000;
constexpr size_t kPieceBytes = size_t{64} << 10;

struct EntryHead {
  uint32_t length = 0;
  uint32_t checksum = 0;
};

std::string framed(std::string_view bytes) {
  const EntryHead head{static_cast<uint32_t>(bytes.size()), crc32_of(bytes)};
  return std::string(reinterpret_cast<const char*>(&head), sizeof head).append(bytes);
}

std::string read_at(const Descriptor& file, uint64_t offset, size_t count) {
  std::string bytes(count, 0);
  const ssize_t read = pread(file.get(), bytes.data(), count, static_cast<off_t>(offset));
  bytes.resize(std::max<ssize_t>(read, 0));
  return bytes;
}

std::optional<std::string> read_framed(const Descriptor& file, uint64_t offset) {
  EntryHead head;
  read_at(file, offset, sizeof head).copy(reinterpret_cast<char*>(&head), sizeof head);
  if (head.length == 0 || head.length > StoreBacklog::kFileBytes) {
    return std::nullopt;
  }
  std::string bytes = read_at(file, offset + sizeof head, head.length);
  return crc32_of(bytes) == head.checksum ? std::optional(std::move(bytes)) : std::nullopt;
}

bool has_only_zeros_from(const Descriptor& file, uint64_t offset) {
  for (; offset < StoreBacklog::kFileBytes; offset += kPieceBytes) {
    const auto count =
        static_cast<size_t>(std::min<uint64_t>(kPieceBytes, StoreBacklog::kFileBytes - offset));
    if (read_at(file, offset, count) != std::string(count, 0)) {
      return false;
    }
  }
  return true;
}

// The file gets its name only with all its room and a header, so any other state of it is damage.
int open_reserved(const std::filesystem::path& path) {
  if (path.empty() || std::filesystem::exists(path)) {
    return open(path.c_str(), O_RDWR | O_CLOEXEC);
  }
  const std::filesystem::path unfinished = std::filesystem::path(path) += ".part";
  const int file = open(unfinished.c_str(), O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0640);
  const std::string header =
      framed(pack_state(uint64_t{kHeaderBytes}, std::optional<StoreFailure>()));
  if (posix_fallocate(file, 0, StoreBacklog::kFileBytes) != 0 ||
      pwrite(file, header.data(), header.size(), 0) != std::ssize(header) || fsync(file) != 0 ||
      rename(unfinished.c_str(), path.c_str()) != 0) {
    unlink(unfinished.c_str());
    close(file);
    return -1;
  }
  return file;
}

}  // namespace

std::string StoreFailure::describe_loss() const {
  std::string text = fmt::format("{} results were not stored", lost_results);
  if (lost_events + lost_waveforms > 0) {
    text += fmt::format(", among them {} events and {} waveforms", lost_events, lost_waveforms);
  }
  return text;
}

StoreBacklog::StoreBacklog(const std::filesystem::path& file)
    : file_(open_reserved(file)), first_(kHeaderBytes), end_(first_) {
  if (file_.is_open() && !read_file()) {
    was_damaged_ = true;
    rewrite_file();
  }
}

// Returns whether all was as it should be.
bool StoreBacklog::read_file() {
  const bool has_header = unpack_state(read_framed(file_, 0).value_or(""), first_, failure_);
  end_ = first_;
  while (std::optional<std::string> entry = read_framed(file_, end_)) {
    end_ += sizeof(EntryHead) + entries_.emplace_back(std::move(*entry)).size();
  }
  return has_header && has_only_zeros_from(file_, end_);
}

void StoreBacklog::rewrite_file() {
  const std::string zeros(kPieceBytes, 0);
  for (uint64_t offset = end_; offset < kFileBytes; offset += kPieceBytes) {
    write_at(offset, std::string_view(zeros).substr(0, kFileBytes - offset));
  }
  write_header();
}

void StoreBacklog::write_at(uint64_t offset, std::string_view bytes) {
  if (pwrite(file_.get(), bytes.data(), bytes.size(), static_cast<off_t>(offset)) !=
      std::ssize(bytes)) {
    is_on_disk_ = false;
  }
}

void StoreBacklog::write_header() {
  write_at(0, framed(pack_state(first_, failure_)));
}

bool StoreBacklog::add(std::string entry, Rank rank) {
  const std::string bytes = framed(entry);
  if (end_ + bytes.size() > (rank == Rank::kEssential ? kFileBytes : kFileBytes / 4 * 3)) {
    return false;
  }
  write_at(end_, bytes);
  sync();
  end_ += bytes.size();
  entries_.push_back(std::move(entry));
  return true;
}

// The header moves past an entry before it is wiped, so a crash in between leaves no damage.
void StoreBacklog::remove_first() {
  const size_t bytes = sizeof(EntryHead) + entries_.front().size();
  entries_.pop_front();
  first_ += bytes;
  write_header();
  write_at(first_ - bytes, std::string(bytes, 0));
  if (entries_.empty()) {
    sync();
    first_ = end_ = kHeaderBytes;
    is_on_disk_ = true;
    write_header();
  }
}

void StoreBacklog::set_failure(std::optional<StoreFailure> failure) {
  failure_ = std::move(failure);
  if (failure_) {
    failure_->cause.resize(std::min(failure_->cause.size(), kLongestCause));
  }
  write_header();
}

void StoreBacklog::sync() {
  is_on_disk_ = fdatasync(file_.get()) == 0 && is_on_disk_;
}

}  // namespace sagitta
