#include <fmt/format.h>

#include <iostream>
#include <map>

#include "app/pqdif/view.hpp"
#include "host/base/encoding.hpp"
#include "host/base/json.hpp"
#include "host/base/text.hpp"
#include "pqdif/ids/ids.hpp"

namespace sagitta::app {
namespace {

namespace tag = pqdif::tag;

struct Totals {
  uint64_t records = 0;
  uint64_t data_sources = 0;
  uint64_t channel_definitions = 0;
  uint64_t observations = 0;
  uint64_t values = 0;
  std::optional<Utc> first_start;
  std::optional<Utc> last_start;
  std::map<std::string_view, uint64_t> checksums;
};

// A line of the listing.
struct Entry {
  std::string_view type;
  uint64_t number;
  std::string name;
  std::optional<Utc> time;  // When it starts, or becomes effective
  std::string kind;         // The vendor; or the category, or else the type of the first channel
  uint64_t channels;
  uint64_t values;
};

std::string json_time(std::optional<Utc> time) {
  return time ? json_string(time_text(*time)) : "null";
}

// Entries are printed as they are read, and the totals after them.
class Listing {
 public:
  explicit Listing(bool json) : json_(json) {}

  void add(const Entry& entry) {
    if (json_) {
      std::cout
          << (is_empty_ ? kJsonStart : ",\n")
          << fmt::format(
                 R"({{"type":"{}","number":{},"name":{},"time":{},"kind":{},"channels":{},"values":{}}})",
                 entry.type, entry.number, json_string(entry.name), json_time(entry.time),
                 json_string(entry.kind), entry.channels, entry.values);
    } else {
      constexpr std::string_view kRow = "{:<11} {:>5}  {:<27} {:>8} {:>9}  {:<26} {}\n";
      if (is_empty_) {
        std::cout << fmt::format(kRow, "", "", "time", "channels", "values", "kind", "name");
      }
      std::cout << fmt::format(kRow, entry.type, entry.number,
                               entry.time ? time_text(*entry.time) : "-", entry.channels,
                               entry.values, entry.kind, printable(entry.name));
    }
    is_empty_ = false;
  }

  void finish(const Totals& totals, const std::optional<std::string>& error) const {
    std::vector<std::string> checksums;
    checksums.reserve(totals.checksums.size());
    for (const auto& [name, count] : totals.checksums) {
      checksums.push_back(json_ ? fmt::format(R"("{}":{})", name, count)
                                : fmt::format("{} {}", count, name));
    }
    if (json_) {
      std::cout
          << (is_empty_ ? kJsonStart : "")
          << fmt::format(
                 "],\n"
                 R"("records":{},"data_sources":{},"channel_definitions":{},"observations":{},)"
                 R"("values":{},"first_start":{},"last_start":{},"checksums":{{{}}},"error":{}}})"
                 "\n",
                 totals.records, totals.data_sources, totals.channel_definitions,
                 totals.observations, totals.values, json_time(totals.first_start),
                 json_time(totals.last_start), fmt::join(checksums, ","),
                 error ? json_string(*error) : "null");
    } else {
      std::cout << fmt::format(
          "\nrecords: {}\ndata sources: {}\nchannel definitions: {}\nobservations: {}\nvalues: "
          "{}\nfirst start: {}\nchecksums: {}\n",
          totals.records, totals.data_sources, totals.channel_definitions, totals.observations,
          totals.values, totals.first_start ? time_text(*totals.first_start) : "-",
          fmt::join(checksums, ", "));
    }
  }

 private:
  static constexpr std::string_view kJsonStart = "{\"contents\":[\n";

  bool json_;
  bool is_empty_ = true;
};

std::string kind_of(const pqdif::ResolvedObservation& found) {
  if (const std::optional<pqdif::Guid> category = found.observation->category) {
    return short_name(*category, "ID_DISTURB_1159_");
  }
  return found.channels.empty()
             ? ""
             : short_name(found.channels.front().definition->quantity_type, "ID_QT_");
}

}  // namespace

bool pqdif_info(const PqdifOptions& options) {
  Totals totals;
  Listing listing(options.json);
  const auto on_record = [&](const pqdif::Record& record) {
    ++totals.records;
    ++totals.checksums[name_of(record.checksum)];
    if (record.root.tag == tag::kRecDataSource) {
      const auto source = pqdif::from_element<pqdif::DataSource>(record.root);
      totals.channel_definitions += source.channels.size();
      listing.add({"data source", ++totals.data_sources, to_utf8(source.name), source.effective,
                   source.vendor ? short_name(*source.vendor, "ID_") : "", source.channels.size(),
                   0});
    }
  };
  const auto on_observation = [&](size_t number, const pqdif::ResolvedObservation& found) {
    uint64_t values = 0;
    for (const pqdif::Channel& channel : found.channels) {
      for (const pqdif::Series& series : channel.series) {
        values += series.size();
      }
    }
    const std::optional<Utc> start = found.observation->start;
    ++totals.observations;
    totals.values += values;
    totals.last_start = std::max(totals.last_start, start);
    if (start) {
      totals.first_start = std::min(totals.first_start.value_or(*start), *start);
    }
    listing.add({"observation", number, to_utf8(found.observation->name), start, kind_of(found),
                 found.channels.size(), values});
  };
  const std::optional<std::string> error = walk_pqdif(options.file, on_record, on_observation);
  if (totals.records > 0) {
    listing.finish(totals, error);
  }
  return !error;
}

}  // namespace sagitta::app
