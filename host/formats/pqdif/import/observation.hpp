// What the readers of trends, events and waveforms all ask of an observation.
#pragma once

#include "host/formats/pqdif/export/parts.hpp"
#include "pqdif/logical/reader.hpp"

namespace sagitta::pqdif_import {

namespace id = pqdif::id;
namespace tag = pqdif::tag;

using Found = pqdif::ResolvedObservation;

// Whether Sagitta wrote it, so that its names and comments can be relied on.
bool is_own(const Found& found);

enum class ChannelKind : uint8_t {
  kTrend,
  kTrace,  // RMS values, cycle by cycle, around an event
  kWaveform,
  kEvent,  // Magnitudes and durations
  kOther
};

ChannelKind kind_of(const Found& found, const pqdif::Channel& channel);

// The lane of a channel of voltage or current, by its phase.
std::optional<uint32_t> lane_of(const pqdif::ChannelDefinition& channel);

// The time of a value. Empty if it cannot be told, or lies outside the years 1970 to 2199.
std::optional<Utc> time_of(const Found& found, const pqdif::Series& times, uint64_t index);

// What the series states as its 100 %, in the unit of its quantity.
std::optional<double> base_of(const pqdif::Channel& channel, const pqdif::Series& series);

std::optional<double> number_in(const pqdif::Elements& elements, const pqdif::Guid& tag);

}  // namespace sagitta::pqdif_import
