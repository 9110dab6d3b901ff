#include "rest/routes/waveform_files.hpp"

#include <fnmatch.h>

#include <mutex>
#include <sstream>

#include "host/outputs/pqdif/file.hpp"
#include "host/storage/store/setups.hpp"
#include "host/storage/store/state.hpp"

namespace sagitta::rest {
namespace {

constexpr std::string_view kRemovedState = "removed waveform files";

std::string name_of(const StoredWaveform& waveform) {
  return format_compact(waveform.trigger) + '_' + waveform.id + ".pqd";
}

}  // namespace

std::vector<StoredWaveform> WaveformFiles::shown(const std::string& filter) const {
  const std::string removed = load_state(store_, kRemovedState).value_or("");
  std::vector<StoredWaveform> waveforms = newest_waveforms(store_, kMostFiles);
  std::erase_if(waveforms, [&](const StoredWaveform& one) {
    return removed.find(one.id) != std::string::npos ||
           fnmatch(filter.c_str(), name_of(one).c_str(), 0) != 0;
  });
  std::ranges::sort(waveforms, {}, name_of);
  return waveforms;
}

std::string WaveformFiles::write(const StoredWaveform& waveform) const {
  const std::optional<int64_t> setup = setup_of_waveform(store_, waveform.id);
  const auto on_damage = [](const std::string& cause) {
    throw DamagedRow(cause);
  };
  std::ostringstream out;
  pqdif_export::write(out, store_,
                      {name_of(waveform),
                       waveform.trigger,
                       setup ? load_setup(store_, *setup) : present_,
                       {.intervals = {}, .occurrences = {{true, waveform.id}}},
                       on_damage});
  return std::move(out).str();
}

// A file has to be made to know its size, so the sizes are remembered.
std::vector<PublicFiles::Entry> WaveformFiles::list(const std::string& filter) const {
  static std::mutex mutex;
  static std::map<std::pair<int64_t, std::string>, uint64_t> sizes;
  const std::scoped_lock lock(mutex);
  std::vector<PublicFiles::Entry> entries;
  for (const StoredWaveform& waveform : shown(filter)) {
    const std::pair key(waveform.number, waveform.id);
    if (!sizes.contains(key)) {
      sizes.emplace(key, write(waveform).size());
    }
    entries.push_back({name_of(waveform), sizes.at(key)});
  }
  while (std::ssize(sizes) > 2 * kMostFiles) {
    sizes.erase(sizes.begin());
  }
  return entries;
}

std::optional<std::string> WaveformFiles::content_of(const std::string& name) const {
  const std::vector<StoredWaveform> all = shown("*");
  const auto found = std::ranges::find(all, name, name_of);
  return found != all.end() ? std::optional(write(*found)) : std::nullopt;
}

size_t WaveformFiles::remove(const std::string& filter) const {
  Transaction transaction(store_);
  const std::string before = load_state(store_, kRemovedState).value_or("");
  const std::vector<StoredWaveform> chosen = shown(filter);
  std::string removed;
  for (const StoredWaveform& waveform : newest_waveforms(store_, kMostFiles)) {
    if (before.find(waveform.id) != std::string::npos ||
        std::ranges::count(chosen, waveform.id, &StoredWaveform::id) > 0) {
      removed += waveform.id + ' ';
    }
  }
  save_state(store_, kRemovedState, removed);
  transaction.commit();
  return chosen.size();
}

}  // namespace sagitta::rest
