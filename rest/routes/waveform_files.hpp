// The folder rec/waveforms of Enel GSTQ002, 6.5: a PQDIF file for each of the newest waveforms. The
// files are made from the store when they are asked for, and so cost the flash nothing.
#pragma once

#include "host/storage/store/public_files.hpp"
#include "host/storage/store/waveforms.hpp"

namespace sagitta::rest {

class WaveformFiles {
 public:
  static constexpr const char* kFolder = "rec/waveforms";
  static constexpr int64_t kMostFiles = 200;

  // `present` serves for a waveform whose own setup is not known.
  WaveformFiles(Database& store, const Setup& present) : store_(store), present_(present) {}

  std::vector<PublicFiles::Entry> list(const std::string& filter) const;
  std::optional<std::string> content_of(const std::string& name) const;

  // Takes them out of the folder, and returns how many. The waveforms stay in the store.
  size_t remove(const std::string& filter) const;

 private:
  std::vector<StoredWaveform> shown(const std::string& filter) const;
  std::string write(const StoredWaveform& waveform) const;

  Database& store_;
  const Setup& present_;
};

}  // namespace sagitta::rest
