// Reads a PQDIF file a record at a time, in the order of its links.
#pragma once

#include <istream>
#include <map>

#include "pqdif/physical/element.hpp"
#include "pqdif/physical/error.hpp"
#include "pqdif/physical/limits.hpp"
#include "pqdif/physical/storage.hpp"

namespace pqdif {

struct Record {
  Place place;
  Element root;  // A collection, whose tag is the record's type
  Checksum checksum = Checksum::kAbsent;
  size_t stored_bytes = 0;
  size_t body_bytes = 0;
  // Some writers end a file so, but one that was cut between two records looks the same.
  bool links_to_the_end = false;
};

class RecordReader {
 public:
  // The stream must be binary and able to seek.
  explicit RecordReader(std::istream& stream, const Limits& limits = {});

  // The container first; empty after the last. Throws an Error, after which there are no more.
  // A wrong checksum is no error.
  std::optional<Record> next();

  // One that next() has given before.
  Record read_again(const Place& place);

 private:
  struct Extent {
    uint64_t end;
    uint64_t next;
  };

  Record read(const Place& place, Extent& extent);
  std::string bytes_at(uint64_t offset, size_t count);
  void mark_visited(uint64_t start, uint64_t end);

  std::istream& stream_;
  Limits limits_;
  uint64_t size_ = 0;
  bool compressed_ = false;
  std::optional<Place> next_ = Place{1, 0};
  std::map<uint64_t, uint64_t> visited_;  // Start, end. Neighbours merge, so there is usually one.
};

}  // namespace pqdif
