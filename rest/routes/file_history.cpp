// The routes for the PQDIF files of a time.
#include "host/storage/query/file_history.hpp"

#include <fmt/core.h>

#include <deque>

#include "host/base/json_writer.hpp"
#include "host/formats/zip/writer.hpp"
#include "host/storage/store/public_files.hpp"
#include "rest/routes/arguments.hpp"
#include "rest/routes/routes.hpp"

namespace sagitta::rest {
namespace {

constexpr uint64_t kLargestArchiveMb = 2000;

Json file_json(const FileRecord& file) {
  return Json::object({{"name", file.name},
                       {"start", time_or_null(file.start)},
                       {"end", time_or_null(file.end)},
                       {"bytes", file.bytes},
                       {"pushed", time_or_null(file.pushed)},
                       {"deleted", time_or_null(file.deleted)}});
}

class FileArchive {
 public:
  FileArchive(PublicFiles files, std::deque<std::string> names)
      : files_(std::move(files)), names_(std::move(names)) {}

  bool operator()(std::string& out) {
    if (member_) {
      continue_member(out);
    } else if (!names_.empty()) {
      begin_member(out);
    } else {
      out += zip_->finish();
      return false;
    }
    return true;
  }

 private:
  // An archive that lacked a file would look whole, so the answer breaks off instead.
  void begin_member(std::string& out) {
    auto content = files_.read(fmt::format("{}/{}", kRecordsFolder, names_.front()));
    if (!content) {
      throw std::runtime_error(names_.front() + " was deleted while the archive was made");
    }
    member_ = std::move(content->pieces);
    out += zip_->begin_member(std::move(names_.front()));
    names_.pop_front();
  }

  void continue_member(std::string& out) {
    std::string piece;
    const bool has_more = member_(piece);
    out += zip_->add(std::move(piece));
    if (!has_more) {
      out += zip_->end_member();
      member_ = nullptr;
    }
  }

  PublicFiles files_;
  std::deque<std::string> names_;
  TextSource member_;
  std::shared_ptr<ZipWriter> zip_ = std::make_shared<ZipWriter>();
};

}  // namespace

Response show_file_history(const Call& call) {
  const TimeFrame frame = read_time_frame(call.query);
  auto files = file_history(call.instrument.folder, call.store, frame.start, frame.end);
  return table_response(
      json_list([files = std::move(files), next = size_t{0}](JsonWriter& writer) mutable {
        if (next == files.size()) {
          return false;
        }
        writer.value(file_json(files[next++]));
        return true;
      }));
}

Response download_file_archive(const Call& call) {
  const TimeFrame frame = read_time_frame(call.query);
  const DataFolder& folder = call.instrument.folder;
  std::deque<std::string> names;
  uint64_t bytes = 0;
  for (const FileRecord& file : file_history(folder, call.store, frame.start, frame.end)) {
    if (file.bytes && file.start) {
      names.push_back(file.name);
      bytes += *file.bytes;
    }
  }
  if (names.empty()) {
    return error_response(404, "no file of that time is here; files/history says why");
  }
  if (bytes > kLargestArchiveMb * 1'000'000) {
    call.query.fail(fmt::format("the files of that time have over {} MB; ask for a shorter one",
                                kLargestArchiveMb));
  }
  return {.content_type = "application/zip",
          .headers = {{"Content-Disposition", fmt::format(R"(attachment; filename="pqdif_{}.zip")",
                                                          format_compact(frame.start))}},
          .body = FileArchive(PublicFiles(folder.path()), std::move(names))};
}

}  // namespace sagitta::rest
