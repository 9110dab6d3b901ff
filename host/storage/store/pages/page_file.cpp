#include "host/storage/store/pages/page_file.hpp"

#include <boost/endian/conversion.hpp>
#include <fcntl.h>

#include <algorithm>

namespace sagitta::pages {
namespace {

// An entry of the pointer map is a page's kind and its parent. A page of the map precedes those
// that it describes, and the first is page 2.
constexpr size_t kMapEntryBytes = 5;
constexpr uint32_t kEntriesInMapPage = kPageBytes / kMapEntryBytes;
constexpr uint8_t kRootOfTree = 1;
constexpr uint8_t kChildInTree = 5;

// SQLite leaves the page at 1 GiB unused, for its locks.
constexpr uint32_t kLockPage = (uint32_t{1} << 30) / kPageBytes + 1;

off64_t offset_of(uint32_t number) {
  return (off64_t{number} - 1) * off64_t{kPageBytes};
}

}  // namespace

PageFile::PageFile(const std::filesystem::path& store)
    : main_(open(store.c_str(), O_RDWR | O_CLOEXEC)),
      log_file_(open(log_file_of(store).c_str(), O_RDONLY | O_CLOEXEC)),
      log_(WriteAheadLog::of_store(store)) {
  const off64_t bytes = std::max<off64_t>(lseek64(main_.get(), 0, SEEK_END), 0);
  page_count_ = static_cast<uint32_t>((bytes + kPageBytes - 1) / kPageBytes);
  if (!log_.offsets.empty()) {
    page_count_ = std::max(page_count_, log_.offsets.rbegin()->first);
  }
  read_pointer_map();
}

Page PageFile::read(uint32_t number) const {
  Page page(kPageBytes);
  const auto logged = log_.offsets.find(number);
  const bool is_logged = logged != log_.offsets.end();
  const off64_t offset = is_logged ? static_cast<off64_t>(logged->second) : offset_of(number);
  if (pread64((is_logged ? log_file_ : main_).get(), page.data(), kPageBytes, offset) < 0) {
    std::ranges::fill(page, 0);
  }
  return page;
}

void PageFile::read_pointer_map() {
  for (uint64_t place = 2; place <= page_count_; place += kEntriesInMapPage + 1) {
    const auto number = static_cast<uint32_t>(place == kLockPage ? place + 1 : place);
    const Page map = read(number);
    for (uint32_t index = 0; index < kEntriesInMapPage; ++index) {
      const uint8_t* entry = &map[index * kMapEntryBytes];
      if (const uint32_t child = number + 1 + index;
          *entry == kChildInTree && child <= page_count_) {
        parents_and_children_.emplace_back(boost::endian::load_big_u32(entry + 1), child);
      }
    }
  }
  std::ranges::sort(parents_and_children_);
}

std::vector<uint32_t> PageFile::mapped_children(uint32_t parent) const {
  std::vector<uint32_t> children;
  for (auto entry = std::ranges::lower_bound(parents_and_children_, std::pair(parent, 0U));
       entry != parents_and_children_.end() && entry->first == parent; ++entry) {
    children.push_back(entry->second);
  }
  return children;
}

// SQLite keeps all roots at the beginning of the file, where the first page of the map has them.
bool PageFile::is_mapped_as_root(uint32_t number) const {
  const uint32_t index = number - 3;
  return index < kEntriesInMapPage && read(2)[index * kMapEntryBytes] == kRootOfTree;
}

void PageFile::release(std::span<const uint32_t> numbers) const {
  for (const uint32_t number : numbers) {
    fallocate64(main_.get(), FALLOC_FL_PUNCH_HOLE | FALLOC_FL_KEEP_SIZE, offset_of(number),
                kPageBytes);
  }
}

}  // namespace sagitta::pages
