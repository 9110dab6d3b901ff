#include "host/formats/comtrade/header.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/comtrade/dialects.hpp"
#include "host/formats/text/dates.hpp"
#include "host/formats/text/decimal_mark.hpp"
#include "host/formats/text/fields.hpp"

namespace sagitta::recording::comtrade {
namespace {

constexpr int64_t kMostSamples = 9'999'999'999;  // The standard's own limit

// No transformer has 30 kV or 30 kA on its primary side for each volt or ampere on the other.
constexpr double kLeastRatioInOneUnit = 30;

// Reads the number in "20A" or "4D".
std::optional<int64_t> channel_count(std::string_view text, char suffix) {
  const bool marked = to_lower(text).ends_with(suffix);
  return marked ? parse_integer(text.substr(0, text.size() - 1)) : std::nullopt;
}

// The revision of 1991 names no year in its first line, and has the month first. Any other year
// counts as a later revision, since recorders make years up.
DateOrder order_of_revision(std::string_view year) {
  const bool is_1991 = !parse_number(year) || year == "1991" || year == "91";
  return is_1991 ? DateOrder::kMonthFirst : DateOrder::kDayFirst;
}

std::string_view take_line(std::string_view& text) {
  const size_t end = std::min(text.find_first_of("\r\n"), text.size());
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(std::min(end + (text.substr(end).starts_with("\r\n") ? 2 : 1), text.size()));
  return line;
}

char decimal_mark_of_header(std::string_view text, char separator) {
  DecimalMarkFinder marks;
  Fields fields;
  while (!text.empty()) {
    fields.assign(take_line(text), separator);
    marks.add_cells(fields);
  }
  return marks.mark(separator);
}

std::optional<DataFormat> format_named(std::string_view word) {
  constexpr std::array<std::string_view, 4> kNames{"ascii", "binary", "binary32", "float32"};
  const auto* name = std::ranges::find(kNames, to_lower(word));
  if (name == kNames.end()) {
    return std::nullopt;
  }
  return static_cast<DataFormat>(name - kNames.begin());
}

class HeaderParser {
 public:
  HeaderParser(std::string_view text, const std::string& origin, size_t first_line,
               std::optional<DateOrder> date_order)
      : rest_(text), origin_(origin), line_number_(first_line - 1), date_order_(date_order) {}

  Configuration parse() {
    header_.format = "comtrade";
    header_.stamps_wrap = true;
    header_.stamp_seconds = 1e-6;
    read_station_and_counts();
    for (AnalogChannel& channel : header_.analog) {
      channel = read_analog_channel();
    }
    for (size_t channel = 0; channel < header_.status_channels; ++channel) {
      require_line("a status channel");
      header_.status_names.push_back(printable(fields_.text(1)));
    }
    read_frequency_and_rates();
    read_times();
    read_format();
    read_extensions();
    header_.stamp_resolution = header_.stamp_seconds;
    if (may_be_sel_event_report(station_line_, header_)) {
      warnings_.emplace_back(
          "event reports of SEL relays can hold samples divided by the root of 2; if the levels "
          "are 29 % low, set \"vt ratio\" and \"ct ratio\" to 1.41421 in a file for --config");
    }
    return {header_, format_, warnings_};
  }

 private:
  [[noreturn]] void fail(const std::string& cause) const {
    throw InputError("{}: line {}: {}", origin_, line_number_, cause);
  }

  bool next_line() {
    while (!rest_.empty()) {
      line_ = take_line(rest_);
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

  std::optional<double> number_if_any(size_t index) const {
    return fields_.number(index, decimal_mark_);
  }

  double number(size_t index, std::string_view what) const {
    const auto value = number_if_any(index);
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
    for (size_t lines = 0; lines < kMostTitleLines && next_line(); ++lines) {
      fields_.assign(line_, detect_separator(line_));
      const auto analog = channel_count(fields_.text(1), 'a');
      const auto status = channel_count(fields_.text(2), 'd');
      if (analog && status) {
        if (*analog < 1 || *status < 0 ||
            std::cmp_greater(std::max(*analog, *status), kMostChannels)) {
          fail(fmt::format("needs 1 to {0} analog channels and at most {0} status channels",
                           kMostChannels));
        }
        header_.analog.resize(*analog);
        header_.status_channels = *status;
        separator_ = detect_separator(line_);
        decimal_mark_ = decimal_mark_of_header(rest_, separator_);
        fields_.assign(station_line_, separator_);
        header_.station = fields_.text(0);
        date_order_ = date_order_.value_or(order_of_revision(fields_.text(2)));
        return;
      }
      station_line_ = line_;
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
    channel.lowest = number_if_any(8).value_or(0);
    channel.highest = number_if_any(9).value_or(0);
    const std::string side = to_lower(fields_.text(12));
    const double units_ratio = resolve_unit_of_two_sides(channel, side != "p");
    const double ratio = number_if_any(10).value_or(1) / number_if_any(11).value_or(1);
    if (side == "s" && std::isnormal(ratio) && ratio > 0) {
      // Ratings such as 220000 and 100 are in one unit already, whatever the two sides are called.
      const bool ratings_share_a_unit = ratio >= kLeastRatioInOneUnit;
      channel.to_primary = ratio * (ratings_share_a_unit ? 1 : units_ratio);
      if (channel.to_primary != 1 && number_if_any(11) > 1) {
        channel.stated_nominal = number_if_any(11);
      }
    }
    const double secondary = number_if_any(11).value_or(0);
    const double true_ratio = side == "s" ? channel.to_primary : ratio;
    if (secondary > 0 && std::isnormal(true_ratio) && true_ratio > 0) {
      channel.plate = {true_ratio * secondary, secondary};
    }
    return channel;
  }

  // The line frequency may be left blank, and then the number of rates is the only lone number.
  void read_frequency_and_rates() {
    require_line("the line frequency");
    if (!fields_.text(1).empty()) {
      fail("expected the line frequency; there are more channels than the second line says");
    }
    const double first = number(0, "the line frequency");
    require_line("the number of sample rates");
    const bool has_frequency = fields_.text(1).empty() || first < 0 || first > kMostRates;
    if (has_frequency && first != 0) {
      header_.line_frequency = first;
    }
    const int64_t sections =
        has_frequency ? count(0, "the number of sample rates", kMostRates) : std::lround(first);
    for (int64_t section = 0; section < std::max<int64_t>(sections, 1); ++section) {
      if (has_frequency || section > 0) {
        require_line("a sample rate");
      }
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

  // A recorder without a clock leaves these two lines empty, or fills them with anything.
  void read_times() {
    require_line("the time of the first sample");
    std::string fault = "the time of the first sample or of the trigger is empty";
    if (!format_named(fields_.text(0))) {
      const std::string start_fault = read_start();
      require_line("the time of the trigger");
      if (!format_named(fields_.text(0))) {
        fault = start_fault;
        require_line("the data format");
      }
    }
    if (!fault.empty()) {
      has_start_ = false;
      header_.start = Utc();
      warnings_.push_back(fault + ", so times count from 1970-01-01T00:00:00Z");
    }
  }

  // Returns what is wrong with the line, or nothing.
  std::string read_start() {
    // A spreadsheet may have joined the two fields, or a decimal comma parted the second.
    const auto [date_text, joined_clock] = split_date_and_clock(fields_.text(0));
    std::string clock_text(joined_clock.empty() ? fields_.text(1) : joined_clock);
    if (!fields_.text(2).empty() &&
        parse_clock(clock_text).value_or(WrittenClock{{}, 1}).decimals == 0) {
      clock_text += '.' + std::string(fields_.text(2));
    }
    const std::optional<WrittenDate> date = parse_date(date_text);
    const std::optional<WrittenClock> clock = parse_clock(clock_text);
    header_.stamp_seconds = clock && clock->decimals > 6 ? 1e-9 : 1e-6;
    if (!date || !clock) {
      return fmt::format("line {} has {}, which is no date and time", line_number_,
                         quote(trim(line_)));
    }
    header_.start =
        date->in_order(date_order_.value_or(DateOrder::kDayFirst)) + clock->after_midnight;
    return "";
  }

  void read_format() {
    const std::optional<DataFormat> format = format_named(fields_.text(0));
    if (!format) {
      fail("expected ASCII, BINARY, BINARY32 or FLOAT32, found " + quote(fields_.text(0)));
    }
    format_ = *format;
  }

  // Reads the lines that the revisions of 1999 and 2013 added, which recorders often leave out.
  void read_extensions() {
    if (next_line() && number_if_any(0).value_or(0) > 0) {
      header_.stamp_seconds *= number(0, "the time multiplier");
    }
    if (next_line() && has_start_) {
      header_.start -= parse_time_code(fields_.text(0)).value_or(Duration());
    }
  }

  std::string_view rest_;
  const std::string& origin_;
  size_t line_number_;
  std::optional<DateOrder> date_order_;
  std::string_view line_;
  std::string_view station_line_;
  Fields fields_;
  bool has_start_ = true;
  char separator_ = ',';
  char decimal_mark_ = '.';
  DataFormat format_ = DataFormat::kAscii;
  Header header_;
  std::vector<std::string> warnings_;
};

}  // namespace

Configuration parse_configuration(std::string_view text, const std::string& origin,
                                  size_t first_line, std::optional<DateOrder> date_order) {
  return HeaderParser(text, origin, first_line, date_order).parse();
}

}  // namespace sagitta::recording::comtrade
