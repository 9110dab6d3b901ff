#include <fmt/format.h>

#include <algorithm>

#include "host/base/json_writer.hpp"
#include "host/base/log.hpp"
#include "host/base/text.hpp"
#include "host/outputs/push/deliveries.hpp"
#include "host/storage/store/filings.hpp"
#include "host/storage/store/public_files.hpp"
#include "rest/routes/routes.hpp"
#include "rest/routes/waveform_files.hpp"

namespace sagitta::rest {
namespace {

namespace fs = std::filesystem;

std::string text_or(const JsonField& query, std::string_view key, const std::string& usual) {
  const auto field = query.find(key);
  return field && !field->text().empty() ? field->text() : usual;
}

Response not_found(std::string_view what, const std::string& path) {
  return error_response(404, fmt::format("{} not found: {}; the files are under {}/", what,
                                         quote(path), kRecordsFolder));
}

Response attachment(std::string name, TextSource body, uint64_t bytes) {
  std::ranges::replace_if(
      name, [](unsigned char c) { return c == '"' || c == '\\' || c > '~'; }, '_');
  return {.content_type = "application/octet-stream",
          .headers = {{"Content-Disposition", "attachment; filename=\"" + name + '"'}},
          .body = std::move(body),
          .length = bytes};
}

Response delete_waveform_files(const Call& call, const std::string& written) {
  const fs::path path = PublicFiles::plain_path(written);
  const bool is_folder = path == WaveformFiles::kFolder;
  const size_t count =
      WaveformFiles(call.store, *call.instrument.status.snapshot().setup)
          .remove(is_folder ? text_or(call.query, "filter", "*") : path.filename().string());
  if (count > 0) {
    call.note("files deleted", path.string(),
              fmt::format("{} files are gone; their waveforms stay in the store", count));
  }
  return count > 0 || is_folder ? ok_response() : not_found("file", written);
}

// Deleting must work on a full disk too, where the time cannot be kept.
void note_deletion(const Call& call, const std::vector<fs::path>& files) try {
  const Utc now = call.instrument.status.snapshot().now;
  Transaction transaction(call.store);
  for (const fs::path& file : files) {
    mark_deleted(call.store, file.filename().string(), now);
  }
  transaction.commit();
} catch (const DatabaseError& error) {
  log_warning("the time of a deletion is not kept: {}", error.what());
}

}  // namespace

Response list_files(const Call& call) {
  const std::string folder = text_or(call.query, "folder", kRecordsFolder);
  const std::string filter = text_or(call.query, "filter", "*");
  auto entries = PublicFiles(call.instrument.folder.path()).list(folder, filter);
  if (!entries && PublicFiles::plain_path(folder) == WaveformFiles::kFolder) {
    entries = WaveformFiles(call.store, *call.instrument.status.snapshot().setup).list(filter);
  }
  if (!entries) {
    return not_found("folder", folder);
  }
  JsonWriter writer;
  writer.begin_object().key("list").begin_array();
  for (const PublicFiles::Entry& entry : *entries) {
    writer.begin_array().string(entry.name).value(entry.bytes).end_array();
  }
  writer.end_array().end_object();
  return table_response(whole_text(writer.take_text() + '\n'));
}

Response download_file(const Call& call) {
  const std::string path = call.query.at("fullpathname").text();
  const fs::path plain = PublicFiles::plain_path(path);
  if (auto file = PublicFiles(call.instrument.folder.path()).read(path)) {
    return attachment(plain.filename().string(), std::move(file->pieces), file->bytes);
  }
  const std::optional<std::string> made =
      plain.parent_path() == WaveformFiles::kFolder
          ? WaveformFiles(call.store, *call.instrument.status.snapshot().setup)
                .content_of(plain.filename().string())
          : std::nullopt;
  return made ? attachment(plain.filename().string(), whole_text(*made), made->size())
              : not_found("file", path);
}

Response delete_files(const Call& call) {
  const PublicFiles files(call.instrument.folder.path());
  const std::string written = call.query.at("path").text();
  const fs::path path = PublicFiles::plain_path(written);
  std::vector<fs::path> chosen;
  if (files.open(written) != nullptr) {
    chosen.push_back(path);
  } else if (const auto entries = files.list(written, text_or(call.query, "filter", "*"))) {
    for (const PublicFiles::Entry& entry : *entries) {
      if (!entry.is_folder()) {
        chosen.push_back(path / entry.name);
      }
    }
  } else if (path == WaveformFiles::kFolder || path.parent_path() == WaveformFiles::kFolder) {
    return delete_waveform_files(call, written);
  } else {
    return not_found("file or folder", written);
  }

  const PushSettings push = call.instrument.configurator.settings()->of<PushSettings>();
  const std::vector<std::string> pushed = pqdif_files_in(call.instrument.folder);
  for (const fs::path& file : chosen) {
    const std::string name = file.filename().string();
    const auto centre = std::ranges::binary_search(pushed, name)
                            ? centre_that_awaits(call.store, push, name)
                            : std::nullopt;
    if (centre) {
      return error_response(409,
                            fmt::format("nothing was deleted: the centre {} has not confirmed {}",
                                        quote(*centre), name));
    }
  }
  std::erase_if(chosen, [&](const fs::path& file) { return !files.remove(file.string()); });
  if (!chosen.empty()) {
    note_deletion(call, chosen);
    call.note("files deleted",
              fmt::format("from {} to {}", chosen.front().string(), chosen.back().string()),
              fmt::format("{} files are gone", chosen.size()));
  }
  return ok_response();
}

}  // namespace sagitta::rest
