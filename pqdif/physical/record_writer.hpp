// Writes a PQDIF file a record at a time. The stream need not be able to seek.
#pragma once

#include <ostream>

#include "pqdif/physical/element.hpp"

namespace pqdif {

class RecordWriter {
 public:
  // The container's tags say whether the other records are compressed.
  RecordWriter(std::ostream& stream, const Element& container);

  // `record` is a collection whose tag is the record's type. Throws an Error past 2 GiB.
  void write(const Element& record);

  // The file is not complete before this. Whether it was written is for the stream to say.
  void finish();

 private:
  void flush(bool is_last);

  std::ostream& stream_;
  bool compresses_;
  uint64_t position_ = 0;
  // A header links to the next record, or says that there is none, so one record is held back.
  Guid held_type_;
  std::string held_body_;
};

}  // namespace pqdif
