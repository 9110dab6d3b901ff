#include "host/storage/store/row_importer.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

// This is the only check on a row that has no checksum yet.
bool suits(const SqlValue& value, std::string_view type) {
  if (std::holds_alternative<std::monostate>(value) || type.empty()) {
    return true;
  }
  if (std::holds_alternative<int64_t>(value)) {
    return type == "INTEGER" || type == "REAL";
  }
  if (std::holds_alternative<double>(value)) {
    return type == "REAL";
  }
  return type == (std::holds_alternative<std::string>(value) ? "TEXT" : "BLOB");
}

}  // namespace

RowImporter::RowImporter(Database& store, std::string_view table, std::string_view tree,
                         bool keeps_rowids)
    : store_(store), table_(table), rowid_column_(keeps_rowids ? "rowid" : "") {
  std::vector<Column> all;
  Statement column = store.query(
      "SELECT name, type, coalesce(dflt_value, 'NULL'), pk AND type = 'INTEGER'"
      " AND (SELECT max(pk) FROM pragma_table_info(?1)) = 1 FROM pragma_table_info(?1)",
      table);
  while (column.step()) {
    all.push_back({column.text(0), column.text(1), column.text(2)});
    rowid_column_ = column.integer(3) != 0 ? column.text(0) : rowid_column_;
  }
  // An index, or a table without rowids, has an order of its own.
  for (Statement place = store.query("SELECT cid FROM pragma_index_xinfo(?)", tree);
       place.step();) {
    const int64_t index = place.integer(0);
    columns_.push_back(index < 0 ? Column{rowid_column_, "INTEGER", "NULL"} : all.at(index));
  }
  columns_ = columns_.empty() ? all : columns_;
  std::ranges::copy_if(all, std::back_inserter(absent_), [this](const Column& one) {
    return std::ranges::count(columns_, one.name, &Column::name) == 0;
  });
}

// The parameters are the row's values, and then its rowid.
Statement& RowImporter::statement_for(size_t values, bool has_rowid) {
  if (const auto known = statements_.find({values, has_rowid}); known != statements_.end()) {
    return known->second;
  }
  std::map<std::string, std::string> sources;
  for (size_t index = 0; index < columns_.size(); ++index) {
    const Column& column = columns_[index];
    sources[column.name] = index < values ? fmt::format("?{}", index + 1) : column.default_sql;
  }
  for (const Column& column : absent_) {
    sources[column.name] = column.default_sql;
  }
  if (has_rowid) {
    sources[rowid_column_] = fmt::format("?{}", values + 1);
  }
  std::vector<std::string> names;
  std::vector<std::string> named_sources;
  for (const auto& [name, source] : sources) {
    names.push_back(name);
    named_sources.push_back(fmt::format("{} AS {}", source, name));
  }
  const auto* checked = std::ranges::find(tables::kAll, table_, &Table::name);
  const std::string is_intact =
      checked != tables::kAll.end() ? "checksum IS NULL OR checksum = " + checked->checksum() : "1";
  const std::string sql = fmt::format(
      "INSERT INTO {} ({}) SELECT * FROM (SELECT {}) WHERE {} ON CONFLICT DO NOTHING RETURNING 1",
      table_, fmt::join(names, ", "), fmt::join(named_sources, ", "), is_intact);
  return statements_.emplace(std::pair(values, has_rowid), store_.query(sql)).first->second;
}

bool RowImporter::add(const pages::RawRow& row) {
  std::vector<SqlValue> values(
      row.values.begin(),
      row.values.begin() + std::min(std::ssize(row.values), std::ssize(columns_)));
  for (size_t index = 0; index < values.size(); ++index) {
    if (!suits(values[index], columns_[index].type)) {
      return false;
    }
  }
  const std::optional<int64_t> rowid = rowid_column_.empty() ? std::nullopt : row.rowid;
  Statement& insert = statement_for(values.size(), rowid.has_value());
  if (rowid) {
    values.emplace_back(*rowid);
  }
  insert.start_with(values);
  try {
    const bool is_added = insert.step();
    return is_added && !insert.step();
  } catch (const RefusedRow&) {
    return false;
  }
}

}  // namespace sagitta
