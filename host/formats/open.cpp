#include "host/formats/open.hpp"

#include <algorithm>
#include <ranges>

#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/archive.hpp"
#include "host/formats/comtrade/open.hpp"
#include "host/formats/csv/open.hpp"
#include "host/formats/pqdif/open.hpp"
#include "host/formats/pscad.hpp"
#include "host/formats/raw/open.hpp"
#include "host/formats/sv/capture.hpp"
#include "host/formats/sv/open.hpp"
#include "host/formats/wav/open.hpp"

namespace sagitta::recording {
namespace {

namespace fs = std::filesystem;

enum class FileKind : uint8_t {
  kOther,
  kHeader,
  kData,
  kCombined,
  kCsv,
  kText,
  kPscadData,
  kPscadDescription,
  kScenario,
  kZip,
  kPqdif,
  kWav,
  kCapture
};
using enum FileKind;

FileKind kind_of(const fs::path& path) {
  static const std::map<std::string, FileKind> kinds{
      {".cfg", kHeader},   {".dat", kData},      {".cff", kCombined},
      {".csv", kCsv},      {".tsv", kCsv},       {".txt", kText},
      {".zip", kZip},      {".pqd", kPqdif},     {".pqdif", kPqdif},
      {".wav", kWav},      {".pcap", kCapture},  {".pcapng", kCapture},
      {".lvm", kCsv},      {".out", kPscadData}, {".inf", kPscadDescription},
      {".json", kScenario}};
  const auto found = kinds.find(extension_of(path));
  return found != kinds.end() ? found->second : kOther;
}

// The files in one place: a folder, or an archive.
struct Shelf {
  std::function<std::vector<fs::path>()> list;
  std::function<Input(const fs::path&)> take;
  std::function<bool(const fs::path&)> has;
};

Shelf folder_of(const fs::path& path) {
  const auto list = [path] {
    std::error_code error;
    std::vector<fs::path> paths;
    for (const auto& entry : fs::directory_iterator(fs::absolute(path).parent_path(), error)) {
      paths.push_back(path.parent_path() / entry.path().filename());
    }
    return paths;
  };
  const auto has = [](const fs::path& file) {
    std::error_code error;
    return fs::exists(file, error);
  };
  return {list, file_input, has};
}

// Copies through Windows often differ in letter case.
std::vector<fs::path> files_called(const Shelf& shelf, const fs::path& wanted) {
  std::vector<fs::path> matches = shelf.list();
  std::erase_if(matches, [&](const fs::path& other) {
    return to_lower(other.string()) != to_lower(wanted.string());
  });
  return matches;
}

// The file that `path` needs beside it.
Input partner_of(const Shelf& shelf, const fs::path& path, const fs::path& wanted) {
  // The usual spellings come first, since listing a large folder for each of its files would take
  // long.
  std::string upper = wanted.extension().string();
  std::ranges::transform(upper, upper.begin(), [](unsigned char c) { return std::toupper(c); });
  for (const fs::path& usual : {wanted, fs::path(wanted).replace_extension(upper)}) {
    if (shelf.has(usual)) {
      return shelf.take(usual);
    }
  }
  std::vector<fs::path> matches = files_called(shelf, wanted);
  if (matches.size() > 1 && std::ranges::count(matches, path.stem(), &fs::path::stem) > 0) {
    std::erase_if(matches, [&](const fs::path& other) { return other.stem() != path.stem(); });
  }
  if (matches.size() != 1) {
    throw InputError("{}: needs {} beside it, and there {}", shelf.take(path).name,
                     wanted.filename().string(),
                     matches.empty() ? "is none" : "are several that differ only in letter case");
  }
  return shelf.take(matches.front());
}

void refuse_sample_rate(const std::string& name, const ReadOptions& options) {
  if (options.sample_rate) {
    throw InputError("{}: states its own sample rate; --sample-rate is for CSV", name);
  }
}

fs::path with_extension(fs::path path, const char* extension) {
  return path.replace_extension(extension);
}

// The "case.inf" that describes "case_01.out".
fs::path pscad_description_of(const fs::path& path) {
  const std::string stem = path.stem().string();
  return kind_of(path) == kPscadDescription
             ? path
             : path.parent_path() / (stem.substr(0, stem.rfind('_')) + ".inf");
}

Recording open_comtrade(const Shelf& shelf, const fs::path& path, const ReadOptions& options) {
  const Input input = shelf.take(path);
  const FileKind kind = kind_of(path);
  refuse_sample_rate(input.name, options);
  if (kind == kCombined) {
    return comtrade::open_combined(input, options);
  }
  const auto file_of = [&](FileKind wanted, const char* extension) {
    return kind == wanted ? input : partner_of(shelf, path, with_extension(path, extension));
  };
  return comtrade::open_pair(
      file_of(kHeader, ".cfg"), [&] { return file_of(kData, ".dat"); }, options);
}

// Many programs call a table .dat. The data of COMTRADE have no headings, and begin with the number
// of a sample.
bool is_lone_table(const Shelf& shelf, const fs::path& path) {
  if (!files_called(shelf, with_extension(path, ".cfg")).empty()) {
    return false;
  }
  const Input input = shelf.take(path);
  std::string start(2, ' ');
  input.open()->read(start.data(), std::ssize(start));
  return csv::has_headings(input) || (start != "1," && csv::holds_table(input));
}

// Some oscilloscopes put the samples into "run.Wfm.csv", and their settings into "run.csv".
Recording open_table(const Shelf& shelf, const fs::path& path, const ReadOptions& options) {
  const bool is_samples = to_lower(path.stem().extension().string()) == ".wfm";
  const fs::path settings = is_samples ? with_extension(with_extension(path, ""), ".csv") : path;
  const fs::path samples = is_samples ? path : with_extension(path, ".Wfm.csv");
  if ((!is_samples && csv::has_headings(shelf.take(path))) ||
      files_called(shelf, samples).empty() || files_called(shelf, settings).empty()) {
    return csv::open(shelf.take(path), options);
  }
  return csv::open(partner_of(shelf, path, samples), options, partner_of(shelf, path, settings));
}

Recording open_streamed(const Shelf& shelf, const fs::path& path, const ReadOptions& options) {
  const FileKind kind = kind_of(path);
  if (kind == kHeader || kind == kCombined || (kind == kData && !is_lone_table(shelf, path))) {
    return open_comtrade(shelf, path, options);
  }
  const fs::path description = pscad_description_of(path);
  if (kind == kPscadDescription ||
      (kind == kPscadData && !files_called(shelf, description).empty())) {
    const auto find_part = [&](size_t number) {
      const std::string name = fmt::format("{}_{:02}.out", description.stem().string(), number);
      return partner_of(shelf, path, path.parent_path() / name);
    };
    return open_pscad(partner_of(shelf, path, description), find_part, options);
  }
  return open_table(shelf, path, options);
}

std::vector<fs::path> recordings_among(const std::map<fs::path, Input>& members) {
  const auto names = std::views::keys(members);
  const auto of_kinds = [&](const std::vector<FileKind>& kinds) {
    std::vector<fs::path> found;
    std::ranges::copy_if(names, std::back_inserter(found), [&](const fs::path& name) {
      return std::ranges::count(kinds, kind_of(name)) > 0;
    });
    return found;
  };
  std::vector<fs::path> found = of_kinds({kHeader, kCombined});
  for (const FileKind kind : {kCsv, kPscadDescription}) {
    found = found.empty() ? of_kinds({kind}) : found;
  }
  return found;
}

Recording open_zip(const fs::path& path, const ReadOptions& options) {
  const std::map<fs::path, Input> members = list_archive(path);
  const auto names = std::views::keys(members);
  const std::vector<fs::path> found = recordings_among(members);
  if (found.empty()) {
    throw InputError("{}: holds no .cfg, .cff or .csv file; other formats must be unpacked first",
                     path.string());
  }
  const size_t part = options.part.value_or(1);
  if (part > found.size()) {
    throw InputError("{}: has no recording {}; it holds {}", path.string(), part, found.size());
  }
  const Shelf shelf{[&] { return std::vector(names.begin(), names.end()); },
                    [&](const fs::path& name) { return members.at(name); },
                    [&](const fs::path& name) {
                      return members.contains(name);
                    }};
  Recording recording = open_streamed(shelf, found[part - 1], options);
  if (!options.part && found.size() > 1) {
    recording.warnings.push_back(
        fmt::format("this is {}, the first of {} recordings; --part chooses another",
                    quote(found.front().string()), found.size()));
  }
  return recording;
}

bool is_regular_file_with(const fs::path& path, bool (*has_content)(const Input&)) {
  std::error_code error;
  return path.has_filename() && fs::is_regular_file(path, error) && has_content(file_input(path));
}

bool is_capture_file(const fs::path& path) {
  const FileKind kind = kind_of(path);
  return kind == kCapture || (kind == kOther && is_regular_file_with(path, sv::is_capture));
}

}  // namespace

void refuse_foreign_options(const std::string& origin, const ReadOptions& options,
                            SourceFamily family) {
  if (family != SourceFamily::kSampledValues && options.streams != StreamOptions()) {
    throw InputError(
        "{}: --stream, --current-stream, --sv-layout and --accept-test are for sampled values",
        origin);
  }
  if (family != SourceFamily::kRawSamples && options.raw != RawOptions()) {
    throw InputError("{}: --raw, --raw-channels and --raw-scale are for raw samples", origin);
  }
  if (family != SourceFamily::kFile && (options.part.value_or(1) != 1 || options.date_order)) {
    throw InputError("{}: takes neither --part nor --date-order", origin);
  }
}

bool is_recording(const fs::path& path, const ReadOptions& options) {
  if (path == raw::kStandardInput || options.raw != RawOptions() || is_capture_file(path)) {
    return true;
  }
  if (const FileKind kind = kind_of(path); kind != kOther) {
    return kind != kScenario;
  }
  return is_regular_file_with(path, csv::holds_table);
}

std::vector<fs::path> recordings_in_zip(const fs::path& path) {
  return recordings_among(list_archive(path));
}

Recording open_recording(const fs::path& path, const ReadOptions& options) {
  if (is_capture_file(path)) {
    refuse_foreign_options(path.string(), options, SourceFamily::kSampledValues);
    return sv::open_capture(path, options);
  }
  if (path == raw::kStandardInput || options.raw != RawOptions()) {
    refuse_foreign_options(raw::origin_of(path), options, SourceFamily::kRawSamples);
    return raw::open_raw(path, options);
  }
  refuse_foreign_options(path.string(), options, SourceFamily::kFile);
  const FileKind kind = kind_of(path);
  if (kind == kZip) {
    return open_zip(path, options);
  }
  if (kind == kPqdif || kind == kWav) {
    refuse_sample_rate(path.string(), options);
  }
  if (kind == kPqdif) {
    return open_pqdif(path, options.part);
  }
  if (options.part.value_or(1) != 1) {
    throw InputError("{}: holds one recording; --part is for PQDIF and zip", path.string());
  }
  return kind == kWav ? open_wav(path) : open_streamed(folder_of(path), path, options);
}

}  // namespace sagitta::recording
