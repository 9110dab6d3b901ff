#include "host/formats/folder.hpp"

#include <unistd.h>

#include <algorithm>
#include <set>

#include "host/base/encoding.hpp"
#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/open.hpp"
#include "host/formats/pqdif/open.hpp"
#include "host/formats/pqdif/walk.hpp"
#include "host/formats/recording/input.hpp"

namespace sagitta::recording {
namespace {

namespace fs = std::filesystem;

std::string name_within(const fs::path& folder, const fs::path& path) {
  return printable(to_utf8(path.lexically_relative(folder).string()));
}

// Whether another file is the one by which their common recording is opened.
bool has_a_leader(const fs::path& path, const std::set<std::string>& lower_case_paths) {
  const auto exists = [&](const fs::path& other) {
    return lower_case_paths.contains(to_lower(other.string()));
  };
  const std::string extension = extension_of(path);
  const std::string stem = path.stem().string();
  if (extension == ".dat" || extension == ".hdr" || extension == ".inf") {
    return exists(fs::path(path).replace_extension(".cfg"));
  }
  if (extension == ".out") {
    return exists(path.parent_path() / (stem.substr(0, stem.rfind('_')) + ".inf"));
  }
  return extension == ".csv" && exists(fs::path(path).replace_extension(".Wfm.csv"));
}

// A file that has no part to measure is one entry, whose opening says why.
std::vector<FolderEntry> parts_of(const FolderEntry& file) {
  std::vector<FolderEntry> parts;
  const std::string extension = extension_of(file.path);
  if (extension == ".zip") {
    for (const fs::path& member : recordings_in_zip(file.path)) {
      parts.push_back({file.name + '/' + member.string(), file.path, parts.size() + 1});
    }
  } else if (has_pqdif_extension(file.path)) {
    for (const size_t number : observations_with_waveforms(file.path)) {
      parts.push_back({fmt::format("{}, observation {}", file.name, number), file.path, number});
    }
  }
  return parts.empty() ? std::vector{file} : parts;
}

}  // namespace

std::vector<fs::path> files_in(const fs::path& folder, const fs::path& leave_out) {
  std::vector<fs::path> files;
  std::error_code error;
  for (fs::recursive_directory_iterator entry(folder), end; entry != end; ++entry) {
    const bool is_hidden = entry->path().filename().string().starts_with('.');
    const bool is_folder = entry->is_directory(error);
    const bool is_closed = is_folder && access(entry->path().c_str(), R_OK | X_OK) != 0;
    if (is_hidden || is_closed || (is_folder && fs::equivalent(entry->path(), leave_out, error))) {
      entry.disable_recursion_pending();
    }
    if (!is_hidden && (!is_folder || is_closed)) {
      files.push_back(entry->path());
    }
    if (files.size() > FolderListing::kMostFiles) {
      throw InputError("{}: has more than the limit of {} files", folder.string(),
                       FolderListing::kMostFiles);
    }
  }
  std::ranges::sort(files);
  return files;
}

FolderListing list_recordings(const fs::path& folder, const fs::path& leave_out) {
  const std::vector<fs::path> files = files_in(folder, leave_out);
  std::set<std::string> lower_case_paths;
  for (const fs::path& path : files) {
    lower_case_paths.insert(to_lower(path.string()));
  }
  FolderListing listing;
  for (const fs::path& path : files) {
    FolderEntry file{name_within(folder, path), path};
    try {
      if (std::error_code error; fs::is_directory(path, error)) {
        throw InputError("{}: this folder cannot be read", path.string());
      }
      if (has_a_leader(path, lower_case_paths)) {
        continue;
      }
      if (is_recording(path)) {
        std::ranges::move(parts_of(file), std::back_inserter(listing.recordings));
      } else {
        listing.skipped.push_back(file.name);
      }
    } catch (const std::runtime_error& error) {
      file.error = error.what();
      listing.recordings.push_back(std::move(file));
    }
  }
  return listing;
}

}  // namespace sagitta::recording
