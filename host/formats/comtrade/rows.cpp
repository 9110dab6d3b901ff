#include "host/formats/comtrade/rows.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <cstring>
#include <utility>

#include "host/base/encoding.hpp"
#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/comtrade/data_lines.hpp"
#include "host/formats/text/fields.hpp"
#include "host/formats/text/line_reader.hpp"
#include "host/formats/text/numbers.hpp"

namespace sagitta::recording::comtrade {
namespace {

static_assert(std::endian::native == std::endian::little);

// Recorders also use the standard's markers as ordinary samples, and then declare a range that
// includes them.
double unless_marker(double sample, bool is_marker, const AnalogChannel& channel) {
  return is_marker && (sample < channel.lowest || sample > channel.highest) ? NAN : sample;
}

LineReader lines_after(const Input& input, size_t lines_before) {
  LineReader lines(input);
  lines.skip(lines_before);
  return lines;
}

class AsciiRows final : public RowReader {
 public:
  AsciiRows(Header header, LineReader lines, char decimal_mark, std::vector<size_t> channels)
      : header_(std::move(header)),
        channels_(std::move(channels)),
        lines_(header_, std::move(lines)),
        decimal_mark_(decimal_mark) {}

  bool next(Row& row) override {
    if (!lines_.next(fields_)) {
      return false;
    }
    const size_t needed = lines_.width();
    if (fields_.size() < needed && !lines_.reader().line_was_ended()) {
      return false;
    }
    // Surplus fields would shift the channels unnoticed, unless they are a spreadsheet's empty
    // cells.
    if (fields_.size() < needed || !fields_.text(needed).empty()) {
      throw InputError("{}: has {} fields, but the configuration describes {}", place(),
                       fields_.size(), needed);
    }
    row.number = static_cast<int64_t>(number(0, "the sample number"));
    row.stamp = fields_.text(1).empty() ? std::nullopt
                                        : std::optional(std::llround(number(1, "the time stamp")));
    row.samples.clear();
    for (const size_t channel : channels_) {
      const size_t field = kFieldsBeforeSamples + channel;
      const std::string_view text = fields_.text(field);
      const bool is_absent = !parse_number(text) && (says_missing(text) || says_over_range(text));
      const double sample = is_absent ? NAN : number(field, "a sample");
      row.samples.push_back(
          unless_marker(sample, sample == 99999 || sample == 999999, header_.analog[channel]));
    }
    const size_t first_status = kFieldsBeforeSamples + header_.analog.size();
    row.status = 0;
    for (size_t bit = 0; bit < std::min(header_.status_channels, kStatusWordBits); ++bit) {
      row.status |= fields_.text(first_status + bit) == "1" ? 1U << bit : 0;
    }
    return true;
  }

  void read_status(std::vector<uint16_t>& words) const override {
    const size_t first = kFieldsBeforeSamples + header_.analog.size();
    words.assign((header_.status_channels + kStatusWordBits - 1) / kStatusWordBits, 0);
    for (size_t channel = 0; channel < header_.status_channels; ++channel) {
      words[channel / kStatusWordBits] |=
          fields_.text(first + channel) == "1" ? 1U << (channel % kStatusWordBits) : 0;
    }
  }

  std::string place() const override { return lines_.reader().place(); }

 private:
  double number(size_t index, std::string_view what) const {
    constexpr double kLargest = 1e18;
    const auto value = fields_.number(index, decimal_mark_);
    if (!value || std::abs(*value) > kLargest) {
      throw InputError("{}: field {}: expected a number for {}, found {}", place(), index + 1, what,
                       quote(to_utf8(fields_.text(index))));
    }
    return *value;
  }

  Header header_;
  std::vector<size_t> channels_;
  DataLines lines_;
  char decimal_mark_;
  Fields fields_;
};

class BinaryRows final : public RowReader {
 public:
  BinaryRows(Configuration configuration, const Input& input, LineReader lines,
             std::vector<size_t> channels)
      : header_(std::move(configuration.header)),
        format_(configuration.format),
        channels_(std::move(channels)),
        origin_(input.name),
        lines_(std::move(lines)),
        sample_bytes_(format_ == DataFormat::kBinary ? 2 : 4),
        status_offset_(kSamplesOffset + sample_bytes_ * header_.analog.size()),
        row_bytes_(status_offset_ +
                   2 * ((header_.status_channels + kStatusWordBits - 1) / kStatusWordBits)),
        file_rows_(static_cast<int64_t>((input.size - std::min(input.size, lines_.bytes_read())) /
                                        row_bytes_)) {}

  bool next(Row& row) override {
    if (!advance()) {
      return false;
    }
    ++rows_;
    const int64_t previous = std::exchange(number_, at<uint32_t>(0));
    if (rows_ > 1 && number_ != previous + 1) {
      if (rows_ > header_.samples) {
        return false;  // Padding
      }
      if (rows_ == 2 && std::abs(file_rows_ - header_.samples) > 1) {
        throw InputError(
            "{}: its sample number does not follow the first, so the data do not have the "
            "{}-byte rows that the configuration describes",
            place(), row_bytes_);
      }
    }
    read_marks(row);
    if (format_ == DataFormat::kBinary) {
      read_samples<int16_t>(row.samples);
    } else if (format_ == DataFormat::kFloat32) {
      read_samples<float>(row.samples);
    } else {
      read_samples<int32_t>(row.samples);
    }
    return true;
  }

  size_t next_plain(Row& last, const PlainRows& rows) override {
    const size_t count = format_ == DataFormat::kBinary    ? read_plain<int16_t>(last.status, rows)
                         : format_ == DataFormat::kFloat32 ? read_plain<float>(last.status, rows)
                                                           : read_plain<int32_t>(last.status, rows);
    if (count > 0) {
      row_start_ += count * row_bytes_;
      rows_ += static_cast<int64_t>(count);
      number_ += static_cast<int64_t>(count);
      read_marks(last);
    }
    return count;
  }

  void read_status(std::vector<uint16_t>& words) const override {
    words.resize((row_bytes_ - status_offset_) / sizeof(uint16_t));
    for (size_t word = 0; word < words.size(); ++word) {
      words[word] = at<uint16_t>(status_offset_ + word * sizeof(uint16_t));
    }
  }

  std::string place() const override { return fmt::format("{}: row {}", origin_, rows_); }

 private:
  static constexpr size_t kSamplesOffset = 8;

  bool advance() {
    constexpr size_t kBytesAtOnce = 65536;
    row_start_ += row_bytes_;
    if (row_start_ >= bytes_.size()) {
      bytes_.resize((kBytesAtOnce / row_bytes_ + 1) * row_bytes_);
      bytes_.resize(lines_.read_bytes(bytes_));
      row_start_ = 0;
    }
    return row_start_ + row_bytes_ <= bytes_.size();
  }

  template <typename T>
  T at(size_t offset) const {
    T value;
    std::memcpy(&value, &bytes_[row_start_ + offset], sizeof value);
    return value;
  }

  uint32_t status_after(size_t bytes) const {
    return header_.status_channels > 0 ? at<uint16_t>(bytes + status_offset_) : 0;
  }

  void read_marks(Row& row) const {
    const auto stamp = at<uint32_t>(4);
    row.number = number_;
    row.stamp = stamp == UINT32_MAX ? std::nullopt : std::optional<int64_t>(stamp);
    row.status = status_after(0);
  }

  // Of the rows after the present one. Returns how many come before a sample that is too large.
  template <typename T>
  size_t read_column(size_t index, std::span<PlainRows::Samples> rows, size_t place,
                     double largest) const {
    const char* source = &bytes_[row_start_] + kSamplesOffset + sizeof(T) * channels_[index];
    const size_t stride = row_bytes_;
    const auto limit = static_cast<T>(std::max(largest, -1.0));
    const size_t count = rows.size();
#pragma GCC unroll 4
    for (size_t row = 0; row < count; ++row) {
      T sample;
      std::memcpy(&sample, source + (row + 1) * stride, sizeof sample);
      if (!(sample >= -limit && sample <= limit)) {
        return row;
      }
      rows[row][place] = sample;
    }
    return count;
  }

  // Of the rows that are in memory. The marker of a missing integer is one beyond its type's
  // maximum.
  template <typename T>
  size_t read_plain(uint32_t status, const PlainRows& rows) const {
    constexpr double kLargestOfType = std::is_integral_v<T> ? std::numeric_limits<T>::max() : 1e38;
    const double largest = std::min(rows.largest, kLargestOfType);
    const size_t at_hand =
        (bytes_.size() - std::min(bytes_.size(), row_start_ + row_bytes_)) / row_bytes_;
    size_t count = 0;
    while (count < std::min(at_hand, rows.room.size()) &&
           at<uint32_t>((count + 1) * row_bytes_) == number_ + static_cast<int64_t>(count) + 1 &&
           status_after((count + 1) * row_bytes_) == status) {
      ++count;
    }
    for (size_t index = 0; index < channels_.size(); ++index) {
      count = read_column<T>(index, rows.room.first(count), rows.places[index], largest);
    }
    return count;
  }

  template <typename T>
  void read_samples(std::vector<double>& samples) const {
    samples.resize(channels_.size());
    std::ranges::transform(channels_, samples.begin(), [this](size_t channel) -> double {
      const auto value = at<T>(kSamplesOffset + sizeof(T) * channel);
      if constexpr (std::is_integral_v<T>) {
        return unless_marker(value, value == std::numeric_limits<T>::min(),
                             header_.analog[channel]);
      } else {
        return std::abs(value) < std::numeric_limits<T>::max() ? value : NAN;
      }
    });
  }

  Header header_;
  DataFormat format_;
  std::vector<size_t> channels_;
  std::string origin_;
  LineReader lines_;
  size_t sample_bytes_;
  size_t status_offset_;
  size_t row_bytes_;
  std::string bytes_;  // Whole rows, but for the end of the file
  size_t row_start_ = 0;
  int64_t file_rows_;
  int64_t rows_ = 0;
  int64_t number_ = 0;
};

}  // namespace

std::unique_ptr<RowReader> open_rows(Configuration configuration, const Input& input,
                                     size_t lines_before, std::vector<size_t> channels) {
  if (configuration.format != DataFormat::kAscii) {
    return std::make_unique<BinaryRows>(std::move(configuration), input,
                                        lines_after(input, lines_before), std::move(channels));
  }
  const char decimal_mark =
      decimal_mark_of_data(configuration.header, lines_after(input, lines_before), input.name);
  return std::make_unique<AsciiRows>(std::move(configuration.header),
                                     lines_after(input, lines_before), decimal_mark,
                                     std::move(channels));
}

}  // namespace sagitta::recording::comtrade
