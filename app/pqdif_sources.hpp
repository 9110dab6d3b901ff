// Finds the PQDIF files among the sources of a command line, and imports them.
#pragma once

#include "app/commands.hpp"
#include "host/analysis/import/importer.hpp"

namespace sagitta::app {

// The file itself, or the files of a folder and its subfolders that have a PQDIF extension.
std::vector<importing::FileSurvey> survey_source(const std::string& source, const Config& config);

// What one site's report is made from.
struct SiteSource {
  std::string given;                           // As the command line has it
  std::vector<importing::FileSurvey> files{};  // Empty unless it is to be imported
};

// A PQDIF file whose waveforms are all that it has is a recording, and is left to be measured.
// Files with one site's name join each other, unless their trends overlap.
std::vector<SiteSource> group_by_site(const std::vector<std::string>& sources,
                                      const SignalOptions& options, const Config& config);

// Logs what is wrong with the files, and imports what can be read. Throws an InputError if that is
// nothing.
importing::Outcome import_readable(Database& store, std::vector<importing::FileSurvey> files,
                                   const importing::Order& order, const FabricFactory& make_fabric);

}  // namespace sagitta::app
