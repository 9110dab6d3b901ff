#include <fmt/format.h>

#include <iostream>

#include "app/collector.hpp"
#include "app/pqdif_sources.hpp"
#include "host/base/input_error.hpp"
#include "host/base/log.hpp"
#include "host/base/text.hpp"
#include "host/runtime/store_recovery.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/store/chronology.hpp"
#include "host/storage/store/schema.hpp"

namespace sagitta::app {
namespace {

std::string describe_gain(const importing::Outcome& outcome) {
  std::vector<std::string> parts;
  parts.reserve(outcome.intervals.added.size() + outcome.occurrences.added_events.size());
  for (const auto& [length, count] : outcome.intervals.added) {
    parts.push_back(counted(count, "interval") + " of " + pqdif_import::describe_length(length));
  }
  for (const auto& [type, count] : outcome.occurrences.added_events) {
    const bool is_a_noun =
        type == kDip || type == kSwell || type == kInterruption || type == kTransient;
    if (type != kWaveformAlone) {
      parts.push_back(counted(count, is_a_noun ? type : type + " event"));
    }
  }
  if (outcome.occurrences.added_waveforms > 0) {
    parts.push_back(counted(outcome.occurrences.added_waveforms, "waveform"));
  }
  if (outcome.intervals.extended > 0) {
    parts.push_back("more values for " + counted(outcome.intervals.extended, "interval"));
  }
  return parts.empty() ? "details of results that were there"
                       : fmt::format("{}", fmt::join(parts, ", "));
}

void print_outcome(const importing::Outcome& outcome, Database& store) {
  const Setup& setup = outcome.setup;
  std::cout << fmt::format("{}: {}, {}, {} Hz\n", setup.config.name, wiring_name(setup.grid.wiring),
                           describe_nominal_voltage(setup.grid), setup.grid.nominal_frequency);
  std::cout << (outcome.has_changed_anything()
                    ? "Imported: " + describe_gain(outcome) + ".\n"
                    : "Nothing was added: the data folder has all of it already.\n");
  std::cout << fmt::format("The data folder reaches from {} to {}.\n\n",
                           format_seconds(first_start_from(store, Utc::min()).value_or(Utc())),
                           format_seconds(end_of_results(store).value_or(Utc())));
  std::cout << fmt::format("{}\n", fmt::join(setup.import_notes, "\n"));
  for (const auto& [reason, names] : outcome.omissions.by_reason()) {
    std::cout << fmt::format("\nLeft out: {}.\n  {}\n", reason, fmt::join(names, "; "));
  }
}

}  // namespace

bool import_pqdif(const ImportOptions& options, const FabricFactory& make_fabric) {
  if (options.signal.concern_a_recording()) {
    throw InputError(
        "an import takes each channel by its identifiers, and none of the options for recordings");
  }
  const importing::Order order{read_settings(options.signal).config, options.stamps};
  std::vector<importing::FileSurvey> files;
  bool is_whole = true;
  for (const std::string& source : options.sources) {
    std::vector<importing::FileSurvey> found = survey_source(source, order.config);
    if (found.empty()) {
      throw InputError("{}: holds no file that ends in .pqd or .pqdif", source);
    }
    is_whole = is_whole && (found.front().path != source || found.front().damage.empty());
    std::ranges::move(found, std::back_inserter(files));
  }
  const auto count =
      std::ranges::count_if(files, [](const auto& file) { return file.observations > 0; });

  // No folder is made for files of which none can be read.
  std::optional<DataFolder> folder;
  if (count > 0) {
    prepare_store(folder.emplace(options.data_folder), std::nullopt, /*may_have_fallen_back=*/false,
                  [] {});
  }
  Database store = folder ? folder->connect() : open_store("");
  const importing::Outcome outcome = import_readable(store, std::move(files), order, make_fabric);
  if (outcome.intervals.conflicts > 0) {
    log_warning(
        "{} differ from those that the data folder has for the same time, and were left out",
        counted(outcome.intervals.conflicts, "value"));
  }
  if (outcome.has_changed_anything()) {
    Logbook(store).save({Severity::kInfo, "imported",
                         counted(count, "PQDIF file") + " of " + quote(outcome.setup.config.name),
                         describe_gain(outcome), kLocalUser});
  }
  print_outcome(outcome, store);
  return is_whole;
}

}  // namespace sagitta::app
