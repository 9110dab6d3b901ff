#include "host/comtrade/wav.hpp"

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>
#include <sndfile.hh>
#include <utility>

#include "host/base/files.hpp"
#include "host/base/input_error.hpp"

namespace sagitta::comtrade {
namespace {

constexpr int kHighestRate = 10'000'000;

SndfileHandle open_wav(const std::filesystem::path& path) {
  open_input(path);
  SndfileHandle file(path.c_str());
  if (file.error() != SF_ERR_NO_ERROR) {
    throw InputError("{}: cannot be read as WAV: {}", path.string(), file.strError());
  }
  if (file.samplerate() > kHighestRate) {
    throw InputError("{}: its rate of {} Hz is above the limit of 10 MS/s", path.string(),
                     file.samplerate());
  }
  file.command(SFC_SET_NORM_DOUBLE, nullptr, SF_FALSE);
  return file;
}

class WavRows final : public RowReader {
 public:
  WavRows(const std::filesystem::path& path, std::vector<size_t> channels)
      : origin_(path.string()),
        file_(open_wav(path)),
        channels_(std::move(channels)),
        buffer_(kBufferRows * file_.channels()) {}

  bool next(Row& row) override {
    if (taken_ == buffered_) {
      buffered_ = file_.readf(buffer_.data(), kBufferRows);
      taken_ = 0;
      if (buffered_ == 0) {
        return false;
      }
    }
    const double* values = &buffer_[taken_++ * file_.channels()];
    row.number = ++rows_;
    row.samples.resize(channels_.size());
    std::ranges::transform(channels_, row.samples.begin(), [values](size_t channel) {
      return std::isfinite(values[channel]) ? values[channel] : NAN;
    });
    return true;
  }

  std::string place() const override { return fmt::format("{}: sample {}", origin_, rows_); }

 private:
  static constexpr int64_t kBufferRows = 512;

  std::string origin_;
  SndfileHandle file_;
  std::vector<size_t> channels_;
  std::vector<double> buffer_;
  int64_t buffered_ = 0;
  int64_t taken_ = 0;
  int64_t rows_ = 0;
};

// Over a tenth of a second each of the two frequencies is blind to the other.
double find_line_frequency(const std::filesystem::path& path, int rate) {
  constexpr std::array kCandidates{50.0, 60.0};
  constexpr int kMostStretches = 100;
  const int stretch = std::max(rate / 10, 1);
  WavRows rows(path, {0});
  std::array<double, 2> powers{};
  std::array<std::complex<double>, 2> sums{};
  double whole = 0;  // What a sine with all of the signal's power would give
  Row row;
  for (int count = 1; count <= kMostStretches * stretch && rows.next(row); ++count) {
    const double value = std::isnan(row.samples[0]) ? 0 : row.samples[0];
    whole += value * value * stretch / 2;
    for (size_t index = 0; index < kCandidates.size(); ++index) {
      sums.at(index) +=
          value * std::polar(1.0, 2 * std::numbers::pi * kCandidates.at(index) * count / rate);
      powers.at(index) += count % stretch == 0 ? std::norm(std::exchange(sums.at(index), 0)) : 0;
    }
  }
  const size_t stronger = powers[1] > powers[0] ? 1 : 0;
  const bool stands_out = powers.at(stronger) > std::max(4 * powers.at(1 - stronger), 0.01 * whole);
  return stands_out ? kCandidates.at(stronger) : 0;
}

}  // namespace

Header read_wav_header(const std::filesystem::path& path) {
  const SndfileHandle file = open_wav(path);
  const int channels = file.channels();
  const bool has_currents = channels == 2 || channels == 6 || channels == 8;
  const int voltages = has_currents ? channels / 2 : channels;

  Header header;
  header.format = DataFormat::kWav;
  header.samples = file.frames();
  header.rates = {{static_cast<double>(file.samplerate()), file.frames()}};
  header.line_frequency = find_line_frequency(path, file.samplerate());
  for (int index = 0; index < channels; ++index) {
    AnalogChannel& channel = header.analog.emplace_back();
    channel.name = fmt::format("{}{}", index < voltages ? 'V' : 'I', index % voltages + 1);
    channel.unit.assign(1, index < voltages ? 'V' : 'A');
  }
  return header;
}

std::unique_ptr<RowReader> open_wav_rows(const std::filesystem::path& path,
                                         std::vector<size_t> channels) {
  return std::make_unique<WavRows>(path, std::move(channels));
}

}  // namespace sagitta::comtrade
