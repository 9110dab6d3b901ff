#include "host/runtime/update/record.hpp"

#include <algorithm>

#include "host/base/checksum.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"

namespace sagitta::update {
namespace {

constexpr size_t kLargestRecord = size_t{1} << 20;
constexpr size_t kMostFaults = 1000;

constexpr std::array<std::string_view, 7> kOutcomeNames{
    "installing", "installed", "on trial", "succeeded", "refused", "failed", "fell back"};

Attempt parse_attempt(const JsonField& field) {
  const auto* outcome = std::ranges::find(kOutcomeNames, field.at("outcome").text());
  if (outcome == kOutcomeNames.end()) {
    field.fail("unknown outcome");
  }
  Attempt attempt{static_cast<Outcome>(outcome - kOutcomeNames.begin()),
                  field.at("version").text(),
                  field.at("user").text(),
                  field.at("time").time(),
                  field.at("cause").text(),
                  field.at("reboots").integer(0, INT32_MAX),
                  {{}, field.at("was_measuring").boolean(), field.at("client").text()}};
  for (const JsonField& fault : field.at("faults").items(kMostFaults)) {
    attempt.baseline.faults.insert(fault.text());
  }
  return attempt;
}

}  // namespace

Json Attempt::to_json() const {
  return Json::object({{"outcome", kOutcomeNames.at(static_cast<size_t>(outcome))},
                       {"version", version},
                       {"user", user},
                       {"time", format_seconds(time)},
                       {"cause", cause}});
}

std::optional<Record> Record::load(const std::filesystem::path& file) try {
  if (!std::filesystem::exists(file)) {
    return Record();
  }
  const std::string text = read_text_file(file, kLargestRecord);
  if (fails_its_checksum(text)) {
    return std::nullopt;
  }
  const JsonField root = JsonField::parse(text, file.string());
  const std::optional<JsonField> last = root.find("last");
  return Record{root.at("proven_slot").text(),
                last ? std::optional(parse_attempt(*last)) : std::nullopt};
} catch (const InputError&) {
  return std::nullopt;
}

void Record::save(const std::filesystem::path& file) const {
  Json attempt;
  if (last) {
    const Baseline& baseline = last->baseline;
    attempt = last->to_json();
    attempt.add("reboots", last->reboots)
        .add("faults", std::vector(baseline.faults.begin(), baseline.faults.end()))
        .add("was_measuring", baseline.was_measuring)
        .add("client", baseline.client);
  }
  const Json root = Json::object({{"proven_slot", proven_slot}, {"last", attempt}});
  write_durably(file, with_checksum(root.indented_text()));
}

}  // namespace sagitta::update
