// Reads a file's observations, one at a time, each with the definitions that apply to it.
#pragma once

#include <functional>
#include <memory>

#include "pqdif/logical/effective.hpp"
#include "pqdif/logical/series.hpp"
#include "pqdif/physical/record_reader.hpp"

namespace pqdif {

// It can be copied and kept: it owns what its channels point to.
struct ResolvedObservation {
  Place place;
  std::shared_ptr<const Observation> observation;
  std::shared_ptr<const DataSource> source;
  std::shared_ptr<const MonitorSettings> settings;  // Null if the file has none for it
  std::vector<Channel> channels;
};

class Reader {
 public:
  // Sees each record once, those of unknown types too, before it is interpreted.
  using RecordHandler = std::function<void(const Record&)>;

  explicit Reader(std::istream& stream, RecordHandler on_record = {}, const Limits& limits = {})
      : records_(stream, limits), on_record_(std::move(on_record)), limits_(limits) {}

  // Empty after the last. Throws an Error that names the record. If only that observation is at
  // fault, the next call goes on after it.
  std::optional<ResolvedObservation> next();

 private:
  // Only the definitions in use are kept. Others are read again when they are needed.
  template <typename Definition>
  struct Held {
    uint64_t offset = 0;
    std::shared_ptr<const Definition> record;
  };

  template <typename Definition>
  const Definition& hold(Held<Definition>& held, Record record);

  template <typename Definition>
  std::shared_ptr<const Definition> fetch(Held<Definition>& held, const Place& place);

  ResolvedObservation interpret(Record record);

  RecordReader records_;
  RecordHandler on_record_;
  Limits limits_;
  EffectiveRecords effective_;
  size_t definitions_ = 0;
  Held<DataSource> source_;
  Held<MonitorSettings> settings_;
};

}  // namespace pqdif
