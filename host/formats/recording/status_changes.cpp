#include "host/formats/recording/status_changes.hpp"

#include <fmt/core.h>

#include "host/formats/recording/reader.hpp"

namespace sagitta::recording {

std::vector<StatusChannel> find_status_changes(const Recording& recording) {
  const Header& header = recording.header;
  std::vector<StatusChannel> channels;
  if (header.status_names.empty()) {
    return channels;
  }
  Reader reader(recording, {});
  std::vector<uint16_t> words;
  std::vector<uint16_t> before;
  const auto is_on = [](const std::vector<uint16_t>& all, size_t channel) {
    return (all.at(channel / kStatusWordBits) >> (channel % kStatusWordBits) & 1) != 0;
  };
  for (Sample sample; reader.next(sample); before = words) {
    reader.read_status(words);
    for (size_t index = 0; words != before && index < header.status_names.size(); ++index) {
      if (before.empty()) {
        const std::string& name = header.status_names[index];
        channels.push_back(
            {name.empty() ? fmt::format("Status {}", index + 1) : name, is_on(words, index)});
      } else if (is_on(words, index) != is_on(before, index) &&
                 channels[index].edges.size() < StatusChannel::kMostEdges) {
        channels[index].edges.push_back(header.start + from_seconds(sample.time));
      }
    }
  }
  std::erase_if(channels, [](const StatusChannel& channel) { return channel.edges.empty(); });
  return channels;
}

}  // namespace sagitta::recording
