// Reads the rows of one table or index page by page, by SQLite's published file format, and steps
// over whatever is damaged.
#pragma once

#include <optional>

#include "host/storage/store/database.hpp"
#include "host/storage/store/pages/page_file.hpp"

namespace sagitta::pages {

struct RawRow {
  std::optional<int64_t> rowid;  // A row of an index has none
  std::vector<SqlValue> values;
  std::vector<uint32_t> overflow_pages;
};

struct TreePage {
  uint32_t number = 0;
  bool is_leaf = false;
  std::vector<RawRow> rows{};
  int faults = 0;  // The page itself if it is unreadable, or those of its rows that are
};

class TreeReader {
 public:
  // `file` must outlive the reader.
  TreeReader(const PageFile& file, uint32_t root);

  // The highest keys come first. The order stays the same when leaves have been released.
  std::optional<TreePage> next();

 private:
  void visit_later(uint32_t number);

  const PageFile& file_;
  std::vector<uint32_t> waiting_;
  std::vector<bool> is_known_;  // By page number
};

}  // namespace sagitta::pages
