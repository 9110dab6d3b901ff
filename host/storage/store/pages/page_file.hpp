// The pages of a store that was set aside, read without SQLite, which gives up at the first fault.
#pragma once

#include <span>
#include <vector>

#include "host/base/descriptor.hpp"
#include "host/storage/store/pages/write_ahead_log.hpp"

namespace sagitta::pages {

using Page = std::vector<uint8_t>;

class PageFile {
 public:
  explicit PageFile(const std::filesystem::path& store);

  uint32_t page_count() const { return page_count_; }

  // Pages count from 1. What is missing or cannot be read comes as zeros.
  Page read(uint32_t number) const;

  // The pages of a B-tree that the pointer map lists under this one. The map is a second record of
  // each tree's shape, beside the pointers in the tree's own pages.
  std::vector<uint32_t> mapped_children(uint32_t parent) const;

  bool is_mapped_as_root(uint32_t number) const;

  // Gives the pages' room back to the file system. They then read as zeros.
  void release(std::span<const uint32_t> numbers) const;

 private:
  void read_pointer_map();

  Descriptor main_;
  Descriptor log_file_;
  WriteAheadLog log_;
  uint32_t page_count_ = 0;
  std::vector<std::pair<uint32_t, uint32_t>> parents_and_children_;  // Sorted
};

}  // namespace sagitta::pages
