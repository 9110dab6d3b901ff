// One of the instrument's PQDIF files, made from the store; docs/pqdif.md describes its content.
#pragma once

#include <functional>
#include <ostream>

#include "host/settings/setup.hpp"
#include "host/storage/store/filings.hpp"

namespace sagitta::pqdif_export {

struct FileRequest {
  std::string name;
  Utc creation;
  Setup setup;
  FileContents contents;
  // Told of each result that is left out because its row is damaged.
  std::function<void(const std::string& cause)> on_damage;
  // Called before each observation. It may throw, to give the file up.
  std::function<void()> before_observation = [] {
  };
};

void write(std::ostream& stream, Database& store, const FileRequest& request);

}  // namespace sagitta::pqdif_export
