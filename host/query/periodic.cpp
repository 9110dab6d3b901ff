#include "host/query/periodic.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "host/measurement/catalogue.hpp"
#include "host/store/intervals.hpp"

namespace sagitta {
namespace {

constexpr size_t kRowsAtOnce = 256;
constexpr size_t kValuesAtOnce = size_t{1} << 18;

struct Query {
  Database& store;
  Utc from;
  Utc to;
  std::vector<size_t> variables;

  // The next rows; none at the end.
  std::vector<Interval> advance(std::span<const size_t> columns) {
    const size_t most =
        std::min(kRowsAtOnce, kValuesAtOnce / 8 / std::max<size_t>(columns.size(), 1));
    std::vector<Interval> rows = load_intervals(store, from, to, columns, most);
    from = rows.empty() ? to : rows.back().start + Duration(1);
    return rows;
  }
};

class CsvTable {
 public:
  explicit CsvTable(Query query) : query_(std::move(query)) {}

  bool operator()(std::string& out) {
    if (!std::exchange(started_, true)) {
      out += "t1,t2";
      for (const size_t variable : query_.variables) {
        out += ',' + variable_codes()[variable];
      }
      out += "\r\n";
    }
    const std::vector<Interval> rows = query_.advance(query_.variables);
    for (const Interval& row : rows) {
      out += format_seconds(row.start) + ',' + format_seconds(row.end);
      for (const float value : row.values) {
        out += ',';
        append_number(out, value, TableFormat::kCsv);
      }
      out += "\r\n";
    }
    return !rows.empty();
  }

 private:
  Query query_;
  bool started_ = false;
};

// JSON goes by columns and the store by rows, so the rows are read once for each group of columns
// that fits in memory. The first pass fixes which rows there are, whatever is written meanwhile.
class JsonTable {
 public:
  explicit JsonTable(Query query) : query_(std::move(query)) {}

  bool operator()(std::string& out) {
    if (!std::exchange(started_, true)) {
      write_times(out);
      return true;
    }
    if (column_ == query_.variables.size()) {
      out += '}';
      return false;
    }
    if (column_ == group_end_) {
      load_group();
    }
    out += ",\"" + variable_codes()[query_.variables[column_]] + "\":[";
    for (size_t row = 0; row < starts_.size(); ++row) {
      out += row == 0 ? "" : ",";
      append_number(out, group_[(column_ - group_start_) * starts_.size() + row],
                    TableFormat::kJson);
    }
    out += ']';
    ++column_;
    return true;
  }

 private:
  void write_times(std::string& out) {
    std::string ends;
    out += "{\"timestamps1\":[";
    Query pass = query_;
    for (auto rows = pass.advance({}); !rows.empty(); rows = pass.advance({})) {
      for (const Interval& row : rows) {
        const char* opening = starts_.empty() ? "\"" : ",\"";
        out += opening + format_seconds(row.start) + '"';
        ends += opening + format_seconds(row.end) + '"';
        starts_.push_back(row.start);
      }
    }
    out += "],\"timestamps2\":[" + ends + ']';
  }

  void load_group() {
    const size_t width = std::max<size_t>(kValuesAtOnce / std::max<size_t>(starts_.size(), 1), 1);
    group_start_ = column_;
    group_end_ = std::min(column_ + width, query_.variables.size());
    const auto columns =
        std::span(query_.variables).subspan(group_start_, group_end_ - group_start_);
    group_.assign(columns.size() * starts_.size(), static_cast<float>(kUnmeasured));

    Query pass = query_;
    for (auto rows = pass.advance(columns); !rows.empty(); rows = pass.advance(columns)) {
      for (const Interval& row : rows) {
        const auto place = std::ranges::lower_bound(starts_, row.start);
        if (place == starts_.end() || *place != row.start) {
          continue;
        }
        for (size_t column = 0; column < columns.size(); ++column) {
          group_[column * starts_.size() + (place - starts_.begin())] = row.values[column];
        }
      }
    }
  }

  Query query_;
  bool started_ = false;
  std::vector<Utc> starts_;
  std::vector<float> group_;  // Column after column
  size_t group_start_ = 0;
  size_t group_end_ = 0;
  size_t column_ = 0;
};

}  // namespace

std::vector<size_t> all_variables() {
  std::vector<size_t> variables(variable_codes().size());
  std::iota(variables.begin(), variables.end(), 0);
  return variables;
}

TextSource periodic_table(Database& store, Utc from, Utc to, std::vector<size_t> variables,
                          TableFormat format) {
  Query query{store, from, to, std::move(variables)};
  if (format == TableFormat::kCsv) {
    return CsvTable(std::move(query));
  }
  return JsonTable(std::move(query));
}

}  // namespace sagitta
