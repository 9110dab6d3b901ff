#include "host/storage/deferred_write.hpp"

#include <cereal/types/variant.hpp>

#include "host/base/packing.hpp"
#include "host/measure/events/explanation_json.hpp"
#include "host/measure/quantities/catalogue.hpp"

namespace sagitta {

// The library finds these by their arguments, so they stay outside an unnamed namespace.
// NOLINTBEGIN(misc-use-internal-linkage)
template <typename Archive>
void serialize(Archive& /*archive*/, DeferredWrite::EndOfOpenEvents& /*order*/) {}

template <typename Archive>
void serialize(Archive& archive, Interval& interval) {
  archive(interval.start, interval.end, interval.values, interval.period);
}

template <typename Archive>
void serialize(Archive& archive, PhaseEvent& part) {
  archive(part.phase, part.start, part.end, part.magnitude);
}

template <typename Archive>
void serialize(Archive& archive, Trace::Point& point) {
  archive(point.time, point.value);
}

template <typename Archive>
void serialize(Archive& archive, Trace& trace) {
  archive(trace.code, trace.points);
}

template <typename Archive>
void serialize(Archive& archive, Event& event) {
  archive(event.id, event.type, event.start, event.end, event.open, event.magnitude,
          event.nominal_voltage, event.phases, event.info, event.waveform_id, event.details,
          event.traces);
  std::string explanation = to_stored_text(event.explanation);
  archive(explanation);
  if constexpr (Archive::is_loading::value) {
    event.explanation = parse_explanation(explanation);
  }
}

template <typename Archive>
void serialize(Archive& archive, Note& note) {
  archive(note.severity, note.kind, note.cause, note.effect, note.user, note.time);
}
// NOLINTEND(misc-use-internal-linkage)

std::string DeferredWrite::pack() const {
  return pack_state(catalogue_checksum(), content, setup);
}

// An interval's values are in the order of the catalogue.
std::optional<DeferredWrite> DeferredWrite::unpack(std::string_view packed) {
  uint32_t catalogue = 0;
  DeferredWrite write;
  if (!unpack_state(packed, catalogue, write.content, write.setup) ||
      (catalogue != catalogue_checksum() && std::holds_alternative<Interval>(write.content))) {
    return std::nullopt;
  }
  return write;
}

}  // namespace sagitta
