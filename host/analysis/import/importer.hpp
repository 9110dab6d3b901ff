// Brings the trends, events and waveforms of one site's PQDIF files into a store.
#pragma once

#include "host/analysis/import/occurrences.hpp"
#include "host/analysis/import/survey.hpp"
#include "host/storage/import/interval_merge.hpp"

namespace sagitta::importing {

struct Order {
  Config config;  // What the user says about the site
  pqdif_import::Stamps stamps = pqdif_import::Stamps::kStart;
};

struct Outcome {
  Setup setup;  // The latest, with the notes on this import
  IntervalTally intervals{};
  OccurrenceTally occurrences{};
  int64_t added_blocks = 0;  // Of the highest 150/180-cycle values
  pqdif_import::Omissions omissions{};
  std::vector<std::string> warnings{};

  bool has_changed_anything() const;
};

// The files must have observations. Either all is stored or nothing. Throws an InputError if they
// are of several sites, or if the store has measured results or those of another site.
Outcome import_files(Database& store, std::vector<FileSurvey> files, const Order& order,
                     const FabricFactory& make_fabric);

}  // namespace sagitta::importing
