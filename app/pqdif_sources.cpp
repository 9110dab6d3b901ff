#include "app/pqdif_sources.hpp"

#include <algorithm>

#include "app/remote_report.hpp"
#include "host/base/input_error.hpp"
#include "host/base/log.hpp"
#include "host/formats/folder.hpp"
#include "host/formats/pqdif/walk.hpp"
#include "host/storage/store/chronology.hpp"
#include "host/storage/store/data_folder.hpp"

namespace sagitta::app {
namespace {

namespace fs = std::filesystem;
using importing::FileSurvey;

bool is_a_recording(const FileSurvey& file) {
  return file.observations == 0 || (file.has_voltage_waveforms && !file.has_trends);
}

bool continues(const FileSurvey& file, const SiteSource& site) {
  const auto overlaps = [&](const FileSurvey& other) {
    return file.trend_times && other.trend_times &&
           file.trend_times->first < other.trend_times->second &&
           other.trend_times->first < file.trend_times->second;
  };
  return !site.files.empty() && !fs::is_directory(site.given) &&
         site.files.front().names == file.names &&
         site.files.front().site.serial_number == file.site.serial_number &&
         std::ranges::none_of(site.files, overlaps);
}

std::vector<FileSurvey> files_to_import(const std::string& source, const Config& config) {
  std::error_code absent;
  if (is_url(source) ||
      (fs::is_directory(source, absent) ? fs::exists(DataFolder::store_in(source), absent)
                                        : !has_pqdif_extension(source))) {
    return {};
  }
  return survey_source(source, config);
}

}  // namespace

std::vector<FileSurvey> survey_source(const std::string& source, const Config& config) {
  std::vector<FileSurvey> files;
  if (std::error_code absent; !fs::is_directory(source, absent)) {
    files.push_back(importing::survey_file(source, config));
    return files;
  }
  for (const fs::path& path : recording::files_in(source, "")) {
    if (std::error_code absent; has_pqdif_extension(path) || fs::is_directory(path, absent)) {
      files.push_back(importing::survey_file(path, config));
    }
  }
  return files;
}

std::vector<SiteSource> group_by_site(const std::vector<std::string>& sources,
                                      const SignalOptions& options, const Config& config) {
  std::vector<SiteSource> sites;
  for (const std::string& source : sources) {
    std::vector<FileSurvey> files =
        options.concern_a_recording() ? std::vector<FileSurvey>() : files_to_import(source, config);
    const auto earlier =
        files.size() == 1 && !fs::is_directory(source)
            ? std::ranges::find_if(sites, std::bind_front(continues, std::cref(files.front())))
            : sites.end();
    if (earlier != sites.end()) {
      earlier->files.push_back(std::move(files.front()));
    } else {
      sites.push_back({source, std::move(files)});
    }
  }
  for (SiteSource& site : sites) {
    if (site.files.size() == 1 && !fs::is_directory(site.given) &&
        is_a_recording(site.files.front())) {
      site.files.clear();
    }
  }
  return sites;
}

importing::Outcome import_readable(Database& store, std::vector<FileSurvey> files,
                                   const importing::Order& order,
                                   const FabricFactory& make_fabric) {
  for (const FileSurvey& file : files) {
    for (const std::string& cause : file.damage) {
      log_error("{}: {}", file.path.string(), cause);
    }
    for (const std::string& cause : file.doubts) {
      log_warning("{}: {}", file.path.string(), cause);
    }
  }
  std::erase_if(files, [](const FileSurvey& file) { return file.observations == 0; });
  if (files.empty()) {
    throw InputError("no PQDIF file with results could be read");
  }
  importing::Outcome outcome = importing::import_files(store, std::move(files), order, make_fabric);
  if (!first_start_from(store, Utc::min())) {
    const auto& reasons = outcome.omissions.by_reason();
    throw InputError("the files hold no trend, event or waveform that can be imported{}",
                     reasons.empty() ? "" : "; left out: " + reasons.begin()->first);
  }
  for (const std::string& warning : outcome.warnings) {
    log_warning("{}", warning);
  }
  return outcome;
}

}  // namespace sagitta::app
