// Writes a PQDIF file a record at a time, with zlib compression of each record after the container.
#pragma once

#include <ostream>

#include "pqdif/element.hpp"

namespace pqdif {

struct FileInfo {
  std::string name;
  Time creation;
  std::string application;
};

class Writer {
 public:
  Writer(std::ostream& stream, const FileInfo& info);

  // `record` is a collection whose tag is the record's type.
  void write(const Element& record);

  // The file is not complete before this.
  void finish();

 private:
  void flush(bool is_last);

  std::ostream& stream_;
  uint64_t position_ = 0;
  // A header links to the next record, or says that there is none, so one record is held back.
  Guid held_type_;
  std::string held_body_;
};

}  // namespace pqdif
