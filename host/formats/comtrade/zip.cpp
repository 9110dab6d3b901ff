#include "host/formats/comtrade/zip.hpp"

#include "host/formats/zip/writer.hpp"

namespace sagitta::comtrade {

TextSource zip(Exporter exporter) {
  return [exporter = std::move(exporter),
          archive = std::shared_ptr<ZipWriter>()](std::string& out) mutable {
    if (!exporter.prepare()) {
      return true;
    }
    if (archive == nullptr) {
      archive = std::make_shared<ZipWriter>();
      out += archive->begin_member(exporter.stem() + ".cfg");
      out += archive->add(exporter.configuration());
      out += archive->end_member();
      out += archive->begin_member(exporter.stem() + ".dat");
    }
    std::string rows;
    const bool has_more = exporter.append_rows(rows);
    out += archive->add(std::move(rows));
    if (!has_more) {
      out += archive->end_member();
      out += archive->finish();
    }
    return has_more;
  };
}

}  // namespace sagitta::comtrade
