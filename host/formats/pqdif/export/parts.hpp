// The pieces that trends, events and captures all build their PQDIF channels from.
#pragma once

#include "host/settings/setup.hpp"
#include "pqdif/ids/ids.hpp"
#include "pqdif/logical/records.hpp"

namespace sagitta::pqdif_export {

namespace id = pqdif::id;
namespace tag = pqdif::tag;

constexpr std::string_view kProduct = "Sagitta";

using Definitions = std::vector<pqdif::ChannelDefinition>;

// Returns the channel's index.
uint32_t define(pqdif::ChannelDefinition channel, Definitions& definitions);

pqdif::SeriesDefinition time_definition(uint32_t storage_method = id::kSeriesMethodValues);

template <typename T>
pqdif::SeriesInstance values_of(const std::vector<T>& values) {
  return {.values = pqdif::vector(tag::kSeriesValues, values)};
}

// A series that shares the first one, such as the times, of another channel in its observation.
inline pqdif::SeriesInstance first_series_of(uint32_t channel) {
  return {.shared_channel = channel, .shared_series = 0};
}

// An observation's comment is a list, "event_id=...; upstream". These give its entries, and the
// value of one, which is empty if there is none.
std::vector<std::string> comments_of(const pqdif::Observation& observation);
std::string commented(const pqdif::Observation& observation, const std::string& name);

}  // namespace sagitta::pqdif_export
