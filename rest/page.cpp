#include "rest/page.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/analysis/report/html/parts.hpp"
#include "host/base/crypto/crypto.hpp"

namespace sagitta::rest {
namespace {

struct PageFile {
  std::string_view path;
  std::string_view text;
};

constexpr PageFile kPageFiles[]{
#include "rest/web/files.inc"
};

std::string content_type_of(std::string_view path) {
  const std::map<std::string_view, std::string> types{{"css", "text/css"},
                                                      {"html", "text/html"},
                                                      {"js", "text/javascript"},
                                                      {"svg", "image/svg+xml"}};
  return types.at(path.substr(path.rfind('.') + 1)) + "; charset=utf-8";
}

// The only inline style allowed is that of a report, which the page shows in a frame.
std::string security_policy() {
  return fmt::format(
      "default-src 'none'; script-src 'self'; style-src 'self' 'sha256-{}'; img-src 'self'; "
      "connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'",
      to_base64(sha256(report::style_sheet())));
}

}  // namespace

std::optional<Response> page_file(std::string_view path) {
  const PageFile* file =
      std::ranges::find(kPageFiles, path == "/" ? "/web/index.html" : path, &PageFile::path);
  if (file == std::end(kPageFiles)) {
    return std::nullopt;
  }
  return Response{.content_type = content_type_of(file->path),
                  .headers = {{"Content-Security-Policy", security_policy()}},
                  .body = whole_text(std::string(file->text))};
}

}  // namespace sagitta::rest
