#include "pqdif/logical/reader.hpp"

#include "pqdif/ids/ids.hpp"

namespace pqdif {

template <typename Definition>
const Definition& Reader::hold(Held<Definition>& held, Record record) {
  held = {record.place.offset,
          std::make_shared<const Definition>(from_element<Definition>(std::move(record.root)))};
  return *held.record;
}

template <typename Definition>
std::shared_ptr<const Definition> Reader::fetch(Held<Definition>& held, const Place& place) {
  if (held.offset != place.offset) {
    hold(held, records_.read_again(place));
  }
  return held.record;
}

std::optional<ResolvedObservation> Reader::next() {
  while (definitions_ <= limits_.definitions) {
    std::optional<Record> record = records_.next();
    if (!record) {
      break;
    }
    if (on_record_) {
      on_record_(*record);
    }
    const Place place = record->place;
    const Guid type = record->root.tag;
    if (type == tag::kRecObservation) {
      return interpret(std::move(*record));
    }
    if (type == tag::kRecDataSource) {
      effective_.add_source(place, hold(source_, std::move(*record)).effective);
    } else if (type == tag::kRecMonitorSettings) {
      effective_.add_settings(place, hold(settings_, std::move(*record)).effective);
    } else {
      continue;
    }
    if (++definitions_ > limits_.definitions) {
      throw Error(place, "the file has more than the limit of " +
                             std::to_string(limits_.definitions) +
                             " data sources and monitor settings");
    }
  }
  return std::nullopt;
}

ResolvedObservation Reader::interpret(Record record) {
  ResolvedObservation result;
  result.place = record.place;
  result.observation =
      std::make_shared<const Observation>(from_element<Observation>(std::move(record.root)));
  const auto choice = effective_.choose(result.observation->start);
  if (!choice) {
    throw Error(result.place, "an observation comes before any data source");
  }
  try {
    result.source = fetch(source_, choice->source);
    if (choice->settings) {
      result.settings = fetch(settings_, *choice->settings);
    }
    result.channels = resolve(*result.observation, *result.source, result.settings.get(), limits_);
  } catch (const Error& error) {
    throw Error(result.place, error.what());
  }
  return result;
}

}  // namespace pqdif
