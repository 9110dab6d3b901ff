// A recording's samples, scaled and timed.
//
// Where the header gives rates they rule, since time stamps are often rounded or absent. Stamps are
// consulted only where a recorder may have paused: between rate sections, and where the sample
// numbers jump. A header may also say that the stamps rule.
#pragma once

#include <array>

#include "host/formats/recording/recording.hpp"

namespace sagitta::recording {

struct Sample {
  double time = 0;             // Seconds after the first sample
  bool after_break = false;    // The recorder paused, or its clock jumped
  std::vector<double> values;  // In each channel's own unit; not finite if missing
  double rate = 0;             // The rate of its section; 0 if the header gives none
  uint32_t status = 0;
};

class Reader {
 public:
  // `recording` must outlive the reader. Channels count from 0.
  Reader(const Recording& recording, const std::vector<size_t>& channels);

  bool next(Sample& sample);

  // Reads plain rows that go on at the rate of the last sample, and returns how many. Their samples
  // are not scaled.
  size_t next_plain(PlainRows rows, std::span<double> times);

  int64_t samples_read() const { return count_; }
  void read_status(std::vector<uint16_t>& words) const { rows_->read_status(words); }
  std::string place() const { return rows_->place(); }

 private:
  struct Scaling {
    double multiplier;
    double offset;
  };

  const Row& row() const { return last_rows_[newest_]; }
  const Row& previous() const { return last_rows_[1 - newest_]; }
  bool goes_by_stamps() const { return header_.rates.empty() || header_.stamps_rule; }
  std::optional<double> stamp_step() const;
  void advance_by_rate(Sample& sample);
  void advance_past_pause(Sample& sample);
  void advance_by_stamp(Sample& sample);

  const Header& header_;
  std::vector<Scaling> scalings_;
  std::unique_ptr<RowReader> rows_;
  std::array<Row, 2> last_rows_;
  size_t newest_ = 0;
  int64_t count_ = 0;
  size_t section_ = 0;
  double period_;  // The seconds between the samples of that section
  // Times count from the latest anchor, so that rounding does not add up.
  double anchor_time_ = 0;
  int64_t anchor_count_ = 1;
  std::optional<int64_t> first_stamp_;
  double time_ = 0;
};

}  // namespace sagitta::recording
