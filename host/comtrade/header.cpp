#include "host/comtrade/header.hpp"

#include <algorithm>
#include <array>
#include <cmath>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/comtrade/dates.hpp"
#include "host/comtrade/fields.hpp"

namespace sagitta::comtrade {
namespace {

constexpr int64_t kMostChannels = 10000;  // Of each kind
constexpr int64_t kMostRates = 10000;
constexpr int64_t kMostSamples = 9'999'999'999;  // The standard's own limit
constexpr double kHighestRate = 1e7;

// "20A"
std::optional<int64_t> channel_count(std::string_view text, char suffix) {
  const bool marked = to_lower(text).ends_with(suffix);
  return marked ? parse_integer(text.substr(0, text.size() - 1)) : std::nullopt;
}

class HeaderParser {
 public:
  HeaderParser(std::string_view text, const std::string& origin, size_t first_line)
      : rest_(text), origin_(origin), line_number_(first_line - 1) {}

  Header parse() {
    read_station_and_counts();
    for (AnalogChannel& channel : header_.analog) {
      channel = read_analog_channel();
    }
    for (size_t channel = 0; channel < header_.status_channels; ++channel) {
      require_line("a status channel");
    }
    require_line("the line frequency");
    if (!fields_.text(1).empty()) {
      fail("expected the line frequency; there are more channels than the second line says");
    }
    header_.line_frequency = number(0, "the line frequency");
    read_rates();
    read_times();
    read_format();
    read_extensions();
    return header_;
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError("{}: line {}: {}", origin_, line_number_, cause);
  }

  bool next_line() {
    while (!rest_.empty()) {
      const size_t end = std::min(rest_.find_first_of("\r\n"), rest_.size());
      line_ = rest_.substr(0, end);
      rest_.remove_prefix(
          std::min(end + (rest_.substr(end).starts_with("\r\n") ? 2 : 1), rest_.size()));
      ++line_number_;
      fields_.assign(line_, separator_);
      if (!fields_.blank()) {
        return true;
      }
    }
    return false;
  }

  void require_line(std::string_view what) {
    if (!next_line()) {
      fail(fmt::format("the file ends before {}", what));
    }
  }

  double number(size_t index, std::string_view what) const {
    const auto value = fields_.number(index);
    if (!value) {
      fail(fmt::format("expected a number for {}, found {}", what, quote(fields_.text(index))));
    }
    return *value;
  }

  int64_t count(size_t index, std::string_view what, int64_t most) const {
    const double value = number(index, what);
    if (value < 0 || value > static_cast<double>(most) || value != std::floor(value)) {
      fail(fmt::format("{} must be a whole number from 0 to {}, found {}", what, most, value));
    }
    return static_cast<int64_t>(value);
  }

  // The counts are the first line that can be recognised, so the station's is found from there.
  void read_station_and_counts() {
    std::string_view station_line;
    for (size_t lines = 0; lines < kMostTitleLines && next_line(); ++lines) {
      fields_.assign(line_, detect_separator(line_));
      const auto analog = channel_count(fields_.text(1), 'a');
      const auto status = channel_count(fields_.text(2), 'd');
      if (analog && status) {
        if (*analog < 1 || *status < 0 || std::max(*analog, *status) > kMostChannels) {
          fail(fmt::format("needs 1 to {0} analog channels and at most {0} status channels",
                           kMostChannels));
        }
        header_.analog.resize(*analog);
        header_.status_channels = *status;
        separator_ = detect_separator(line_);
        fields_.assign(station_line, separator_);
        header_.station = fields_.text(0);
        month_first_ = fields_.number(2).value_or(1991) <= 1991;
        return;
      }
      station_line = line_;
    }
    throw InputError(
        "{}: not a COMTRADE configuration: its second line should count the channels, "
        "as in \"12,8A,4D\"",
        origin_);
  }

  AnalogChannel read_analog_channel() {
    require_line("an analog channel");
    if (fields_.size() < 7) {
      fail(fmt::format("an analog channel has 10 or 13 fields, found {}", fields_.size()));
    }
    AnalogChannel channel;
    channel.name = fields_.text(1);
    channel.phase = fields_.text(2);
    channel.unit = fields_.text(4);
    channel.multiplier = number(5, "the multiplier");
    channel.offset = fields_.text(6).empty() ? 0 : number(6, "the offset");
    channel.skew_seconds = fields_.text(7).empty() ? 0 : 1e-6 * number(7, "the skew");
    channel.lowest = fields_.number(8).value_or(0);
    channel.highest = fields_.number(9).value_or(0);
    return channel;
  }

  void read_rates() {
    require_line("the number of sample rates");
    const int64_t sections = count(0, "the number of sample rates", kMostRates);
    for (int64_t section = 0; section < std::max<int64_t>(sections, 1); ++section) {
      require_line("a sample rate");
      const double hertz = number(0, "the sample rate");
      if (hertz < 0 || hertz > kHighestRate) {
        fail(fmt::format("the sample rate must be from 0 to {:.0f} Hz, found {}", kHighestRate,
                         hertz));
      }
      header_.samples = std::max(header_.samples, count(1, "the last sample number", kMostSamples));
      header_.rates.push_back({hertz, header_.samples});
    }
    if (std::ranges::any_of(header_.rates,
                            [](const RateSection& rate) { return rate.hertz == 0; })) {
      header_.rates.clear();
    }
  }

  void read_times() {
    require_line("the time of the first sample");
    const std::string_view clock = fields_.text(1);
    const auto start = parse_date_time(fields_.text(0), clock, month_first_);
    if (!start) {
      fail(
          "expected the first sample's date and time, as in \"31/03/2017,22:01:11.125094\", "
          "found " +
          quote(trim(line_)));
    }
    header_.start = *start;
    const size_t point = clock.find_first_of(".,");
    const bool in_nanoseconds = point != std::string_view::npos && clock.size() - point - 1 > 6;
    header_.stamp_seconds = in_nanoseconds ? 1e-9 : 1e-6;
    require_line("the time of the trigger");
  }

  void read_format() {
    constexpr std::array<std::string_view, 4> kNames{"ascii", "binary", "binary32", "float32"};
    require_line("the data format");
    const auto* name = std::ranges::find(kNames, to_lower(fields_.text(0)));
    if (name == kNames.end()) {
      fail("expected ASCII, BINARY, BINARY32 or FLOAT32, found " + quote(fields_.text(0)));
    }
    header_.format = static_cast<DataFormat>(name - kNames.begin());
  }

  // What the revisions of 1999 and 2013 added. Recorders often leave it out.
  void read_extensions() {
    if (next_line() && fields_.number(0).value_or(0) > 0) {
      header_.stamp_seconds *= number(0, "the time multiplier");
    }
    if (next_line()) {
      header_.start -= parse_time_code(fields_.text(0));
    }
  }

  std::string_view rest_;
  const std::string& origin_;
  size_t line_number_;
  std::string_view line_;
  Fields fields_;
  char separator_ = ',';
  bool month_first_ = false;
  Header header_;
};

}  // namespace

Header parse_header(std::string_view text, const std::string& origin, size_t first_line) {
  return HeaderParser(text, origin, first_line).parse();
}

}  // namespace sagitta::comtrade
