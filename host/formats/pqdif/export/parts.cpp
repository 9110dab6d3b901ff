#include "host/formats/pqdif/export/parts.hpp"

#include "host/base/text.hpp"

namespace sagitta::pqdif_export {

uint32_t define(pqdif::ChannelDefinition channel, Definitions& definitions) {
  definitions.push_back(std::move(channel));
  return static_cast<uint32_t>(definitions.size() - 1);
}

pqdif::SeriesDefinition time_definition(uint32_t storage_method) {
  return {id::kSeriesValueTypeTime, id::kQuSeconds, id::kQcNone, storage_method};
}

std::vector<std::string> comments_of(const pqdif::Observation& observation) {
  const pqdif::Element* element = pqdif::find(observation.other, tag::kComments);
  const std::string text = element != nullptr ? element->text().value_or("") : "";
  const std::vector<std::string_view> entries = split(text, ';');
  return {entries.begin(), entries.end()};
}

std::string commented(const pqdif::Observation& observation, const std::string& name) {
  for (const std::string& entry : comments_of(observation)) {
    if (entry.starts_with(name + '=')) {
      return entry.substr(name.size() + 1);
    }
  }
  return "";
}

}  // namespace sagitta::pqdif_export
