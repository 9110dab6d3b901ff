// Reads a PQDIF file as far as it can be read.
#pragma once

#include <filesystem>

#include "pqdif/logical/reader.hpp"

namespace sagitta {

struct PqdifVisitor {
  using Message = std::function<void(const std::string&)>;

  // `number` counts all observations, from 1.
  std::function<void(size_t number, const pqdif::ResolvedObservation&)> on_observation;
  Message on_doubt;   // About a record that is read all the same
  Message on_damage;  // About one that cannot be read
  pqdif::Reader::RecordHandler on_record{};
  std::function<bool()> keep_going{};
};

// Only the first few messages of each kind are passed on. Throws an InputError if the file cannot
// be opened.
void visit_pqdif(const std::filesystem::path& path, const PqdifVisitor& visitor);

// By the extension, in any letter case.
bool has_pqdif_extension(const std::filesystem::path& path);

}  // namespace sagitta
