#include "host/query/waveform_table.hpp"

#include "host/base/json.hpp"

namespace sagitta {
namespace {

// Column 0 is the time; each call writes one cell.
class WaveformTable {
 public:
  WaveformTable(Waveform waveform, TableFormat format)
      : waveform_(std::move(waveform)), format_(format) {}

  bool operator()(std::string& out) {
    const size_t cell = cell_++;
    if (format_ == TableFormat::kCsv) {
      write_csv(cell % columns(), cell / columns(), out);
    } else {
      write_json(cell / waveform_.size(), cell % waveform_.size(), out);
    }
    return cell_ < columns() * waveform_.size();
  }

 private:
  size_t columns() const { return 1 + waveform_.channels.size(); }

  std::string title(size_t column) const {
    return column == 0 ? "timestamps" : waveform_.channels[column - 1].code;
  }

  void write_value(size_t column, size_t row, std::string& out) const {
    if (column == 0) {
      const char* mark = format_ == TableFormat::kJson ? "\"" : "";
      const Utc time = waveform_.start + waveform_.period * static_cast<int64_t>(row);
      out += mark + format_microseconds(time) + mark;
      return;
    }
    const Waveform::Channel& channel = waveform_.channels[column - 1];
    const int32_t count = channel.counts[row];
    append_number(out,
                  count == Waveform::kMissing ? NAN : static_cast<float>(count * channel.scale),
                  format_);
  }

  void write_csv(size_t column, size_t row, std::string& out) const {
    const auto ending = [this](size_t after) {
      return after + 1 == columns() ? "\r\n" : ",";
    };
    if (column == 0 && row == 0) {
      for (size_t heading = 0; heading < columns(); ++heading) {
        out += title(heading) + ending(heading);
      }
    }
    write_value(column, row, out);
    out += ending(column);
  }

  void write_json(size_t column, size_t row, std::string& out) const {
    if (row == 0) {
      out += (column == 0 ? "{" : ",") + json_string(title(column)) + ":[";
    }
    write_value(column, row, out);
    if (row + 1 < waveform_.size()) {
      out += ',';
    } else {
      out += column + 1 == columns() ? "]}" : "]";
    }
  }

  Waveform waveform_;
  TableFormat format_;
  size_t cell_ = 0;
};

}  // namespace

TextSource waveform_table(Waveform waveform, TableFormat format) {
  return WaveformTable(std::move(waveform), format);
}

}  // namespace sagitta
