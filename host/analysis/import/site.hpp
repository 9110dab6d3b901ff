// The setup that imported results are stored with: what the user says, then what the folder holds
// already, then what the files state or suggest.
#pragma once

#include <span>

#include "host/analysis/import/survey.hpp"

namespace sagitta::importing {

// The one site that the files are of. Throws an InputError if they name several and `config` none.
std::string site_name(std::span<const FileSurvey> files, const Config& config);

// For a file with a stated setup. Throws an InputError if the user's hints contradict that.
Setup own_setup(const FileSurvey& file, const std::string& name, const Config& config);

// For the other files. `earlier` is that of an earlier import into the folder. The guesses become
// the setup's notes. Throws an InputError.
Setup inferred_setup(std::span<const FileSurvey> files, const std::string& name,
                     const Config& config, const std::optional<Setup>& earlier);

}  // namespace sagitta::importing
