// A first pass over a PQDIF file: whose results it holds, and of what grid.
#pragma once

#include <filesystem>

#include "host/formats/pqdif/import/trends.hpp"

namespace sagitta::importing {

struct FileSurvey {
  std::filesystem::path path;
  std::vector<std::string> damage{};  // Why it, or a part of it, cannot be read
  std::vector<std::string> doubts{};
  size_t observations = 0;

  std::set<std::string> names{};  // Of its data sources
  Site site{};
  std::string maker{};
  std::string time_zone{};
  bool is_own = false;
  bool is_simulated = false;
  std::optional<Setup> stated_setup{};  // Sagitta's own files have it

  std::optional<Utc> earliest{};                     // Of any result
  std::optional<std::pair<Utc, Utc>> trend_times{};  // The first and the last, of RMS voltages
  bool has_trends = false;
  bool has_voltage_waveforms = false;
  pqdif_import::StepCensus steps{};

  std::bitset<abi::kLanes> lanes{};
  std::map<uint32_t, double> levels{};  // The median RMS value of each lane's trend
  double highest_current = 0;
  std::set<double> stated_voltages{};  // Nominal values, which may be wrong
  std::optional<double> frequency{};
  std::optional<uint32_t> connection{};
  std::optional<Grid> grid_of_waveform{};
};

// A file that cannot be read has no observations, and its damage says why. `config` has the user's
// hints.
FileSurvey survey_file(const std::filesystem::path& path, const Config& config);

}  // namespace sagitta::importing
