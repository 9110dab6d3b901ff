// The buffered report control blocks, with their entries, as they are kept across a restart.
#pragma once

#include <vector>

#include "host/outputs/iec61850/mapping/report_buffer.hpp"

namespace sagitta::iec61850 {

// What a client has set up in a block.
struct BlockSettings {
  std::string id;
  uint32_t revision = 1;
  uint32_t fields = 0;
  uint32_t triggers = 0;
  uint32_t buffer_ms = 0;
  uint32_t integrity_ms = 0;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(id, revision, fields, triggers, buffer_ms, integrity_ms);
  }
};

struct SavedBlock {
  BlockSettings settings;
  std::string data_set;           // Its reference, or empty
  uint32_t members_checksum = 0;  // Entries are of no use with other members
  ReportBuffer::Saved buffer;

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(settings, data_set, members_checksum, buffer);
  }
};

struct SavedReports {
  // The members of the data sets that clients have defined, in MMS's encoding, by reference.
  std::map<std::string, std::vector<std::string>> data_sets;
  std::map<std::string, SavedBlock> blocks;  // By reference

  template <typename Archive>
  void serialize(Archive& archive) {
    archive(data_sets, blocks);
  }
};

}  // namespace sagitta::iec61850
