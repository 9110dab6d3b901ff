// A recorded waveform, whatever its file format: a description, and rows that are read in order.
#pragma once

#include <array>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "host/base/time.hpp"
#include "host/settings/config.hpp"

namespace sagitta::recording {

constexpr double kHighestRate = 1e7;
constexpr size_t kMostChannels = 10000;  // Analog channels, and status channels likewise
constexpr size_t kMostRates = 10000;

struct AnalogChannel {
  std::string name;
  std::string phase;
  std::string unit;
  double multiplier = 1;  // value = multiplier * sample + offset
  double offset = 0;
  double skew_seconds = 0;  // How much later than its row's time the channel was sampled
  double lowest = 0;        // The declared range of the samples, before scaling
  double highest = 0;
  double to_primary = 1;             // The transformer's ratio, if the values are secondary ones
  std::optional<double> own_rate{};  // The rate that limits its band, if the rows come faster
  // The nominal value or transformer rating that the file states, in the channel's unit. Files do
  // not say whether it is RMS or peak, or line to line.
  std::optional<double> stated_nominal{};
  bool unit_is_assumed = false;        // Only its place among the channels made it volts or amperes
  std::optional<RatingPlate> plate{};  // Its transformer, with both ratings in one unit
  std::optional<uint32_t> input{};     // The instrument's, where the header has fixed inputs
};

struct RateSection {
  double hertz;
  int64_t last_sample;  // Counting from 1
};

struct Header {
  std::string format;  // "comtrade", "csv", "pqdif", "wav", "sampled values" or "raw samples"
  std::string station;
  std::vector<AnalogChannel> analog;
  size_t status_channels = 0;
  std::vector<std::string> status_names;  // Empty unless the rows can give all status channels
  std::optional<double> line_frequency;
  std::vector<RateSection> rates;  // Empty if the time stamps alone give the times
  int64_t samples = 0;             // The number of rows to expect; 0 if it is not known
  Utc start;                       // A file that states no offset from UTC is taken to be in UTC
  double stamp_seconds = 1e-9;     // The length of one unit of a time stamp
  double stamp_resolution = 1e-9;  // The seconds by which a time stamp may be off
  bool stamps_wrap = false;        // Time stamps start again from 0 after 32 bits
  bool is_in_counts = false;       // The level of a voltage then says nothing about the grid
  bool stamps_rule = false;        // The rate is only nominal, and a longer step is a gap
  bool has_fixed_inputs = false;   // The channels' inputs are known, and need no inference
  bool is_simulated = false;
};

constexpr size_t kStatusWordBits = 16;

// Bits of a row's status, above those of the status channels.
constexpr uint32_t kClippedStatus = 1U << 31;         // A value is at the end of the source's range
constexpr uint32_t kUnsynchronisedStatus = 1U << 30;  // The source followed no clock

struct Row {
  int64_t number = 0;
  std::optional<int64_t> stamp;
  // The samples of the chosen channels, not scaled. One that the file marks as missing is NaN, and
  // one that it marks as beyond the recorder's range is infinite.
  std::vector<double> samples;
  uint32_t status = 0;  // The first 16 status channels
};

// Nearly all rows are plain, and can be read many at a time. A plain row has the next number and
// the same status as the row before it, and no sample that is missing or larger than `largest`.
struct PlainRows {
  using Samples = std::array<double, 8>;

  std::span<Samples> room;
  std::span<const size_t> places;  // Where in a row's Samples each chosen channel goes, not scaled
  double largest;
};

class RowReader {
 public:
  virtual ~RowReader() = default;

  // False at the end. A last row that was cut short is not returned.
  virtual bool next(Row& row) = 0;

  // Reads plain rows after `last`, and returns how many. It may stop early, and next() goes on from
  // there. `last` gets the number and the stamp of the last one.
  virtual size_t next_plain(Row& /*last*/, const PlainRows& /*rows*/) { return 0; }

  // All status channels of the row last returned, kStatusWordBits to a word, the first in bit 0.
  virtual void read_status(std::vector<uint16_t>& words) const { words.clear(); }

  // Where the row last returned stands, as in "file: line 12".
  virtual std::string place() const = 0;
};

// Channels count from 0.
using RowOpener = std::function<std::unique_ptr<RowReader>(const std::vector<size_t>& channels)>;

struct Recording {
  Header header;
  std::string data_name;  // The name of the file that holds the rows
  RowOpener open_rows;    // Each call begins a new pass at the first row
  std::vector<std::string> warnings{};
  std::vector<std::string> guesses{};
  // Of a source that can be read only once, `open_rows` gives only the opening. This gives all its
  // rows, once.
  RowOpener open_all_rows{};
  std::function<bool(Utc)> is_synchronised{};  // Empty unless the format tells
};

enum class DateOrder : uint8_t { kDayFirst, kMonthFirst };

// Which streams of sampled values to measure. Each is named by its svID, APPID or source address.
struct StreamOptions {
  std::string stream;
  std::string current_stream;        // If the currents come from another merging unit
  std::vector<std::string> layouts;  // Of those two, as "I4U4"
  bool accepts_test_values = false;

  bool operator==(const StreamOptions&) const = default;
};

struct RawOptions {
  std::string encoding;
  std::vector<std::string> channels;
  std::vector<double> scales;  // Volts or amperes a count; one for all, or one for each channel

  bool operator==(const RawOptions&) const = default;
};

// What a user has said about how to read a file.
struct ReadOptions {
  std::optional<size_t> part;  // From 1: an observation of PQDIF, or a recording in a zip
  std::optional<double> sample_rate;
  std::optional<DateOrder> date_order;
  StreamOptions streams{};
  RawOptions raw{};

  bool operator==(const ReadOptions&) const = default;
};

}  // namespace sagitta::recording
