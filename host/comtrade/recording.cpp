#include "host/comtrade/recording.hpp"

#include <set>

#include "host/base/encoding.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/comtrade/line_reader.hpp"
#include "host/comtrade/wav.hpp"

namespace sagitta::comtrade {
namespace {

namespace fs = std::filesystem;

constexpr size_t kLargestHeader = size_t{4} << 20;

std::string extension_of(const fs::path& path) {
  return to_lower(path.extension().string());
}

// The other file of the pair. Copies through Windows often differ in letter case.
fs::path find_partner(const fs::path& path, const std::string& extension) {
  fs::path wanted = fs::path(path).replace_extension(extension);
  std::set<fs::path> matches;
  std::error_code error;
  if (fs::exists(wanted, error)) {
    return wanted;
  }
  for (const auto& entry : fs::directory_iterator(fs::absolute(path).parent_path(), error)) {
    const fs::path name = entry.path().filename();
    if (to_lower(name.string()) == to_lower(wanted.filename().string())) {
      if (name.stem() == path.stem()) {
        return path.parent_path() / name;
      }
      matches.insert(path.parent_path() / name);
    }
  }
  if (matches.size() != 1) {
    throw InputError("{}: needs {} beside it, and there {}", path.string(),
                     wanted.filename().string(),
                     matches.empty() ? "is none" : "are several that differ only in letter case");
  }
  return *matches.begin();
}

// "cfg" for "--- file type: CFG ---". Recorders vary the dashes and drop the colon.
std::string section_of(std::string_view line) {
  constexpr std::string_view kMarker = "file type";
  const std::string lower = to_lower(line);
  const size_t marker = lower.find(kMarker);
  if (marker == std::string::npos || lower.find("--") > marker) {
    return "";
  }
  const size_t name = lower.find_first_not_of(": ", marker + kMarker.size());
  return name == std::string::npos ? "" : lower.substr(name, 3);
}

Recording open_combined(const fs::path& path) {
  std::ifstream file = open_input(path);
  LineReader lines(file, path.string(), 1);
  std::string section;
  std::string header;
  size_t header_line = 0;
  size_t bytes = 0;
  for (std::string line; section != "dat" && bytes <= kLargestHeader && lines.next(line);) {
    bytes += line.size() + 1;
    if (const std::string next = section_of(line); !next.empty()) {
      section = next;
      header_line = section == "cfg" ? lines.number() + 1 : header_line;
    } else if (section == "cfg") {
      header += line + '\n';
    }
  }
  if (header_line == 0 || section != "dat") {
    throw InputError("{}: no line \"--- file type: {} ---\" in its first {} MiB", path.string(),
                     header_line == 0 ? "CFG" : "DAT", kLargestHeader >> 20);
  }
  return {parse_header(to_utf8(header), path.string(), header_line), path,
          static_cast<uint64_t>(file.tellg()), lines.number() + 1};
}

}  // namespace

bool has_recording_extension(const fs::path& path) {
  const std::string extension = extension_of(path);
  return extension == ".cfg" || extension == ".dat" || extension == ".cff" || extension == ".wav";
}

Recording open_recording(const fs::path& path) {
  if (extension_of(path) == ".cff") {
    return open_combined(path);
  }
  if (extension_of(path) == ".wav") {
    return {read_wav_header(path), path};
  }
  open_input(path);  // If this one is not there, that is the thing to report
  const bool is_data = extension_of(path) == ".dat";
  const fs::path header_path = is_data ? find_partner(path, ".cfg") : path;
  Header header = parse_header(read_text_file(header_path, kLargestHeader), header_path.string());
  return {std::move(header), is_data ? path : find_partner(path, ".dat")};
}

}  // namespace sagitta::comtrade
