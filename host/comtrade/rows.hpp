// The rows of a data file as they are stored, one at a time.
#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "host/comtrade/recording.hpp"

namespace sagitta::comtrade {

struct Row {
  int64_t number = 0;
  std::optional<int64_t> stamp;
  std::vector<double> samples;  // Of the chosen channels, not scaled; NaN if marked as missing
  uint32_t status = 0;          // The first 16 status channels
};

class RowReader {
 public:
  virtual ~RowReader() = default;

  // False at the end. A last row that was cut short is not returned.
  virtual bool next(Row& row) = 0;

  // "file: line 12", of the row last returned.
  virtual std::string place() const = 0;
};

// `recording` must outlive the reader.
std::unique_ptr<RowReader> open_rows(const Recording& recording, std::vector<size_t> channels);

}  // namespace sagitta::comtrade
