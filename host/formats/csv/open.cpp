#include "host/formats/csv/open.hpp"

#include <algorithm>
#include <cmath>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/csv/channel_columns.hpp"
#include "host/formats/csv/plain_lines.hpp"
#include "host/formats/recording/channel_names.hpp"
#include "host/formats/recording/rate_finder.hpp"
#include "host/formats/recording/uneven_steps.hpp"
#include "host/formats/text/numbers.hpp"

namespace sagitta::recording::csv {
namespace {

constexpr double kLowestRate = 100;

// The fitted rate is off by about 1 / ticks^2, so this many keep the frequency to 10 mHz.
constexpr double kFewestClockTicks = 70;

struct Layout {
  Input input;
  Table table;
  TimeColumns time;
  bool uses_stamps;
  std::vector<ChannelColumn> channels;
};

class CsvRows final : public RowReader {
 public:
  CsvRows(std::shared_ptr<const Layout> layout, std::vector<ChannelColumn> channels)
      : layout_(std::move(layout)),
        channels_(std::move(channels)),
        plain_lines_(layout_->table, channels_),
        table_(layout_->input, layout_->table),
        times_(layout_->time) {}

  bool next(Row& row) override {
    const Fields* fields = table_.next();
    if (fields == nullptr) {
      return false;
    }
    row.number = ++rows_;
    if (layout_->uses_stamps) {
      row.stamp = times_.read(*fields, table_).time.count();
    }
    row.samples.clear();
    for (const ChannelColumn& channel : channels_) {
      row.samples.push_back(read_sample(channel, *fields, layout_->table.decimal_mark, table_));
    }
    return true;
  }

  // Opening the file has checked every time, so only the last is read here.
  size_t next_plain(Row& last, const PlainRows& rows) override {
    const PlainLines::Taken taken = plain_lines_.read(table_.text_at_hand(), rows);
    table_.skip_at_hand(taken.count, taken.bytes);
    last.number = rows_ += static_cast<int64_t>(taken.count);
    if (taken.count > 0 && layout_->uses_stamps) {
      last_fields_.assign(taken.last, layout_->table.separator);
      last.stamp = times_.read(last_fields_, table_).time.count();
    }
    return taken.count;
  }

  std::string place() const override { return table_.place(); }

 private:
  std::shared_ptr<const Layout> layout_;
  std::vector<ChannelColumn> channels_;
  PlainLines plain_lines_;
  Fields last_fields_;
  TableReader table_;
  TimeReader times_;
  int64_t rows_ = 0;
};

void check_rate(const RateFinder& finder, double seconds, const std::string& origin) {
  const double rate = static_cast<double>(finder.count() - 1) / seconds;
  const bool repeats_times = seconds == 0 || finder.resolution() * rate > 1.5;
  if (repeats_times && seconds < kFewestClockTicks * finder.resolution()) {
    throw InputError(
        "{}: its times are rounded to {:g} s, which is too coarse to tell the rate; give "
        "--sample-rate",
        origin, finder.resolution());
  }
  const std::vector<RateSection> rates = finder.rates();
  const double fastest =
      rates.empty() ? rate : std::ranges::max(rates, {}, &RateSection::hertz).hertz;
  if (fastest < kLowestRate || fastest > kHighestRate) {
    throw InputError(
        "{}: its rows are {:.3g} s apart, so it holds no waveform. If the times are in another "
        "unit, name it in the heading, as in \"time (ms)\", or give --sample-rate",
        origin, 1 / fastest);
  }
}

// A first stamp of "0" or "10:00:00" does not show how fine the stamps are, so this reads ahead.
TimeReader primed_time_reader(const Layout& layout) {
  TableReader table(layout.input, layout.table);
  TimeReader times(layout.time);
  for (size_t count = 0; layout.uses_stamps && count < layout.table.rows.size(); ++count) {
    if (const Fields* row = table.next()) {
      times.read(*row, table);
    }
  }
  times.rewind();
  return times;
}

// The rows' times, which must not go back.
struct Timeline {
  RateFinder finder;
  StepCensus steps;
  double seconds = 0;

  void add(const TimeReader::Stamp& stamp, const TableReader& table) {
    if (to_seconds(stamp.time) < seconds) {
      throw InputError(
          "{}: the time goes back by {:.3g} s; sort the rows with the oldest first, or give "
          "--sample-rate",
          table.place(), seconds - to_seconds(stamp.time));
    }
    seconds = to_seconds(stamp.time);
    finder.add(seconds, stamp.resolution);
    steps.add(seconds, stamp.resolution);
  }
};

// Returns the number of rows. After each that `table` has read come those that are plain, until a
// time is not written as a plain number.
int64_t read_times(const Layout& layout, TableReader& table, TimeReader& times,
                   Timeline& timeline) {
  PlainLines plain_lines(layout.table, {});
  const size_t column = layout.time.elapsed.value_or(0);
  bool are_plain = !layout.uses_stamps || layout.time.elapsed;
  int64_t rows = 0;
  while (const Fields* row = table.next()) {
    if (++rows == 1 ? layout.time.tell_time() : layout.uses_stamps) {
      timeline.add(times.read(*row, table), table);
    }
    for (const auto& cell :
         plain_lines.read_column(are_plain ? table.text_at_hand() : "", column)) {
      const auto stamp = layout.uses_stamps ? times.read_plain(cell.text) : std::nullopt;
      are_plain = !layout.uses_stamps || stamp;
      if (!are_plain) {
        break;
      }
      table.skip_at_hand(1, cell.line_bytes);
      ++rows;
      if (stamp) {
        timeline.add(*stamp, table);
      }
    }
  }
  return rows;
}

void find_rates(const Layout& layout, std::optional<double> sample_rate, Recording& recording) {
  Header& header = recording.header;
  TableReader table(layout.input, layout.table);
  TimeReader times = primed_time_reader(layout);
  Timeline timeline;
  header.samples = read_times(layout, table, times, timeline);
  const auto& [finder, steps, seconds] = timeline;
  if (!layout.uses_stamps && table.further_segments() > 0) {
    recording.warnings.push_back(
        fmt::format("its {} segments are taken to follow each other without a pause",
                    table.further_segments() + 1));
  }
  header.start = times.start();
  if (sample_rate) {
    header.rates = {{*sample_rate, header.samples}};
  } else if (steps.is_uneven(!finder.rates().empty())) {
    resample_evenly(recording, steps.typical_step());
  } else {
    check_rate(finder, seconds, layout.input.name);
    header.rates = finder.rates();
    header.stamp_resolution = finder.resolution();
  }
}

// For a table without times. An interval is often rounded, and the frequency is then off as much.
double stated_rate(const Preamble& preamble, const std::string& origin,
                   std::vector<std::string>& warnings) {
  const std::optional<double> interval = preamble.number(Preamble::Key::kInterval);
  const std::optional<double> stated = preamble.number(Preamble::Key::kRate);
  if (!stated && !interval) {
    throw InputError("{}: no column tells the time to a fraction of a second; give --sample-rate",
                     origin);
  }
  const double rate = stated.value_or(1 / interval.value_or(1));
  if (rate < kLowestRate || rate > kHighestRate) {
    throw InputError(
        "{}: it states {:g} samples a second, and only {:g} to {:.0f} can be analysed; if that is "
        "not its rate, give --sample-rate",
        origin, rate, kLowestRate, kHighestRate);
  }
  if (!stated && std::abs(std::round(rate) / rate - 1) > 1e-6) {
    warnings.push_back(fmt::format(
        "the stated interval of {:g} s gives {:.7g} samples a second; if it was rounded, the "
        "frequency is off as much, and --sample-rate corrects that",
        1 / rate, rate));
  }
  return rate;
}

// Each line is a setting, such as "Resolution:1e-4:".
void read_file_of_settings(const Input& input, Preamble& preamble) {
  LineReader lines(input);
  for (std::string line; lines.number() < kMostTitleLines && lines.next(line);) {
    const std::string_view text = trim(line);
    preamble.add_line({std::string(text.substr(0, text.find_last_not_of(':') + 1))});
  }
}

void warn_of_doubts(const Table& table, std::vector<std::string>& warnings) {
  if (table.doubtful_title) {
    warnings.push_back(fmt::format(
        "line {} begins with a word, so it is taken for a title and its numbers are not used",
        *table.doubtful_title));
  }
  if (table.doubtful_heading_end) {
    warnings.push_back(fmt::format(
        "the heading has fewer cells than the rows, and is taken to lack its {}; name every column "
        "to settle it",
        *table.doubtful_heading_end));
  }
  if (const std::optional<std::string>& number = table.doubtful_number) {
    warnings.push_back(fmt::format(
        "{} may have decimals or thousands, and no other number tells; it is read as {}",
        quote(to_utf8(*number)), to_plain_number(*number, table.decimal_mark)));
  }
  for (const Preamble::Value& ratio : table.preamble.values(Preamble::Key::kRatio)) {
    if (const double value = parse_written_number(ratio.text, '.').value_or(1); value != 1) {
      warnings.push_back(fmt::format(
          "the file states a ratio of {:g}, which its values are taken to include; if they do not, "
          "set \"vt ratio\" or \"ct ratio\" in a file for --config",
          value));
      return;
    }
  }
}

}  // namespace

bool holds_table(const Input& input) try {
  survey_table(input);
  return true;
} catch (const InputError&) {
  return false;
}

bool has_headings(const Input& input) try {
  return !survey_table(input).headings.empty();
} catch (const InputError&) {
  return false;
}

Recording open(const Input& input, const ReadOptions& options,
               const std::optional<Input>& settings) {
  Table table = survey_table(input);
  if (settings) {
    read_file_of_settings(*settings, table.preamble);
  }
  const std::vector<Heading> headings = headings_of(table);
  const TimeColumns time = find_time_columns(table, headings, options, input.name);

  Recording recording{.header = {}, .data_name = input.name, .open_rows = {}};
  std::optional<double> rate = options.sample_rate;
  if (!time.tell_time() && !rate) {
    rate = stated_rate(table.preamble, input.name, recording.warnings);
  }
  warn_of_doubts(table, recording.warnings);
  std::vector<ChannelColumn> columns =
      find_channel_columns(table, headings, time, recording.warnings);
  if (columns.empty()) {
    throw InputError("{}: its columns hold only times, and no samples", input.name);
  }
  recording.header.format = "csv";
  for (const ChannelColumn& column : columns) {
    recording.header.analog.push_back(column.channel);
  }
  assume_units(recording.header);

  const auto layout =
      std::make_shared<Layout>(Layout{input, std::move(table), time, !rate, std::move(columns)});
  recording.open_rows = [layout](const std::vector<size_t>& channels) {
    std::vector<ChannelColumn> chosen(channels.size());
    std::ranges::transform(channels, chosen.begin(),
                           [&](size_t channel) { return layout->channels.at(channel); });
    return std::make_unique<CsvRows>(layout, std::move(chosen));
  };
  find_rates(*layout, rate, recording);
  layout->table.rows = {};  // Only the survey needed these
  return recording;
}

}  // namespace sagitta::recording::csv
