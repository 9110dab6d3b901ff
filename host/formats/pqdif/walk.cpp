#include "host/formats/pqdif/walk.hpp"

#include "host/base/files.hpp"
#include "host/formats/recording/input.hpp"
#include "pqdif/ids/ids.hpp"

namespace sagitta {
namespace {

constexpr size_t kMostMessages = 10;

bool asks_for_calibration(const pqdif::Record& record) {
  const pqdif::Element* flag = pqdif::find(record.root.children, pqdif::tag::kUseCalibration);
  return flag != nullptr && flag->number().value_or(0) != 0;
}

}  // namespace

void visit_pqdif(const std::filesystem::path& path, const PqdifVisitor& visitor) {
  std::ifstream file = open_input(path);
  size_t observations = 0;
  size_t doubts = 0;
  const auto doubt = [&](const pqdif::Place& place, const std::string& cause) {
    if (++doubts <= kMostMessages) {
      visitor.on_doubt(to_string(place) + ": " + cause);
    }
  };
  pqdif::Reader reader(file, [&](const pqdif::Record& record) {
    observations += record.root.tag == pqdif::tag::kRecObservation ? 1 : 0;
    if (record.checksum == pqdif::Checksum::kWrong) {
      doubt(record.place, "its checksum is wrong, so its values may be too");
    }
    if (record.links_to_the_end) {
      doubt(record.place, "it links to the end of the file, so more records may have been cut off");
    }
    if (asks_for_calibration(record)) {
      doubt(record.place, "it asks for calibration to be applied, which is not done");
    }
    if (visitor.on_record) {
      visitor.on_record(record);
    }
  });

  for (size_t errors = 0; !visitor.keep_going || visitor.keep_going();) {
    try {
      const std::optional<pqdif::ResolvedObservation> found = reader.next();
      if (!found) {
        return;
      }
      visitor.on_observation(observations, *found);
    } catch (const pqdif::Error& error) {
      if (++errors <= kMostMessages) {
        visitor.on_damage(error.what());
      }
    }
  }
}

bool has_pqdif_extension(const std::filesystem::path& path) {
  const std::string extension = recording::extension_of(path);
  return extension == ".pqd" || extension == ".pqdif";
}

}  // namespace sagitta
