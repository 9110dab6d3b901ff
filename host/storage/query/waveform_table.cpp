#include "host/storage/query/waveform_table.hpp"

#include <algorithm>

#include "host/base/json_writer.hpp"
#include "host/storage/query/instantaneous.hpp"

namespace sagitta {
namespace {

constexpr std::string_view kInputsColumn = "inputs";

// Column 0 is the time; each call writes one cell.
class WaveformTable {
 public:
  WaveformTable(LongWaveform waveform, std::vector<std::string> codes, TableFormat format,
                bool with_inputs)
      : waveform_(std::move(waveform)),
        piece_(waveform_.piece_at(0)),
        codes_(std::move(codes)),
        format_(format) {
    if (codes_.empty()) {
      std::ranges::transform(piece_.samples->channels, std::back_inserter(codes_),
                             &Waveform::Channel::code);
    }
    if (with_inputs) {
      codes_.emplace_back(kInputsColumn);
    }
    values_.resize(codes_.size());
  }

  bool operator()(std::string& out) {
    const uint64_t cell = cell_++;
    if (format_ == TableFormat::kCsv) {
      write_csv(cell % columns(), cell / columns(), out);
    } else {
      write_json(cell / waveform_.size, cell % waveform_.size);
      writer_.move_text_to(out);
    }
    return cell_ < uint64_t{columns()} * waveform_.size;
  }

 private:
  size_t columns() const { return 1 + codes_.size(); }

  std::string title(size_t column) const { return column == 0 ? "timestamps" : codes_[column - 1]; }

  float value_at(size_t code, size_t row) {
    if (row < piece_.first || row >= piece_.end()) {
      piece_ = waveform_.piece_at(row);
      values_.assign(codes_.size(), nullptr);
    }
    if (codes_[code] == kInputsColumn) {
      return static_cast<float>(piece_.samples->inputs.at(row - piece_.first));
    }
    if (!values_[code]) {
      values_[code] = instantaneous(piece_.samples, codes_[code]);
    }
    return static_cast<float>(values_[code](row - piece_.first));
  }

  std::string time_at(size_t row) const {
    const int64_t place = static_cast<int64_t>(row) - static_cast<int64_t>(piece_.first);
    return format_microseconds(piece_.samples->start + piece_.samples->period * place);
  }

  void write_csv(size_t column, size_t row, std::string& out) {
    const auto ending = [this](size_t after) {
      return after + 1 == columns() ? "\r\n" : ",";
    };
    if (column == 0 && row == 0) {
      for (size_t heading = 0; heading < columns(); ++heading) {
        out += title(heading) + ending(heading);
      }
    }
    if (column == 0) {
      out += time_at(row);
    } else {
      append_number(out, value_at(column - 1, row), TableFormat::kCsv);
    }
    out += ending(column);
  }

  void write_json(size_t column, size_t row) {
    if (column == 0 && row == 0) {
      writer_.begin_object();
    }
    if (row == 0) {
      writer_.key(title(column)).begin_array();
    }
    if (column == 0) {
      writer_.string(time_at(row));
    } else {
      writer_.number(value_at(column - 1, row));
    }
    if (row + 1 == waveform_.size) {
      writer_.end_array();
      if (column + 1 == columns()) {
        writer_.end_object();
      }
    }
  }

  LongWaveform waveform_;
  LongWaveform::Piece piece_;
  std::vector<std::string> codes_;
  std::vector<SampleValues> values_;  // Each code's values in `piece_`, made on first use
  TableFormat format_;
  JsonWriter writer_;
  uint64_t cell_ = 0;
};

}  // namespace

TextSource waveform_table(LongWaveform waveform, std::vector<std::string> codes, TableFormat format,
                          bool with_inputs) {
  return WaveformTable(std::move(waveform), std::move(codes), format, with_inputs);
}

}  // namespace sagitta
