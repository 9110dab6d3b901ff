#include "host/query/waveform_table.hpp"

#include <algorithm>

#include "host/base/json.hpp"
#include "host/query/instantaneous.hpp"

namespace sagitta {
namespace {

// Column 0 is the time; each call writes one cell.
class WaveformTable {
 public:
  WaveformTable(Waveform waveform, std::vector<std::string> codes, TableFormat format)
      : waveform_(std::make_shared<const Waveform>(std::move(waveform))),
        codes_(std::move(codes)),
        format_(format) {
    if (codes_.empty()) {
      std::ranges::transform(waveform_->channels, std::back_inserter(codes_),
                             &Waveform::Channel::code);
    }
    for (const std::string& code : codes_) {
      values_.push_back(instantaneous(waveform_, code));
    }
  }

  bool operator()(std::string& out) {
    const size_t cell = cell_++;
    if (format_ == TableFormat::kCsv) {
      write_csv(cell % columns(), cell / columns(), out);
    } else {
      write_json(cell / waveform_->size(), cell % waveform_->size(), out);
    }
    return cell_ < columns() * waveform_->size();
  }

 private:
  size_t columns() const { return 1 + codes_.size(); }

  std::string title(size_t column) const { return column == 0 ? "timestamps" : codes_[column - 1]; }

  void write_value(size_t column, size_t row, std::string& out) const {
    if (column == 0) {
      const char* mark = format_ == TableFormat::kJson ? "\"" : "";
      const Utc time = waveform_->start + waveform_->period * static_cast<int64_t>(row);
      out += mark + format_microseconds(time) + mark;
      return;
    }
    append_number(out, static_cast<float>(values_[column - 1](row)), format_);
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
    if (row + 1 < waveform_->size()) {
      out += ',';
    } else {
      out += column + 1 == columns() ? "]}" : "]";
    }
  }

  std::shared_ptr<const Waveform> waveform_;
  std::vector<std::string> codes_;
  std::vector<SampleValues> values_;
  TableFormat format_;
  size_t cell_ = 0;
};

}  // namespace

TextSource waveform_table(Waveform waveform, std::vector<std::string> codes, TableFormat format) {
  return WaveformTable(std::move(waveform), std::move(codes), format);
}

}  // namespace sagitta
