// Puts rows that were read raw from a damaged store into the same table of a sound one.
#pragma once

#include <map>

#include "host/storage/store/pages/tree_reader.hpp"

namespace sagitta {

class RowImporter {
 public:
  // `tree` is the table itself, or an index that holds a copy of its rows. A format only ever adds
  // columns at the end, so the rows may be of an earlier or a later one. A rowid that is a column
  // is always kept.
  RowImporter(Database& store, std::string_view table, std::string_view tree, bool keeps_rowids);

  // Returns false if the row's types or its checksum are wrong, if what it refers to is lost, or if
  // its key is taken.
  bool add(const pages::RawRow& row);

 private:
  struct Column {
    std::string name;
    std::string type;
    std::string default_sql;
  };

  Statement& statement_for(size_t values, bool has_rowid);

  Database& store_;
  std::string table_;
  std::vector<Column> columns_;  // In the order in which the tree holds them
  std::vector<Column> absent_;   // From an index
  std::string rowid_column_;     // Empty if SQLite chooses new rowids
  std::map<std::pair<size_t, bool>, Statement> statements_;
};

}  // namespace sagitta
