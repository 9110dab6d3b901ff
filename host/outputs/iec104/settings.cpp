#include "host/outputs/iec104/settings.hpp"

#include <arpa/inet.h>

#include <algorithm>
#include <array>

#include "host/base/text.hpp"
#include "host/outputs/listening_port.hpp"

namespace sagitta::iec104 {
namespace {

constexpr size_t kMostCentres = 32;

// One IPv6 address has many spellings. Empty if the text is no address.
std::string usual_spelling(const std::string& address) {
  const int family = address.find(':') != std::string::npos ? AF_INET6 : AF_INET;
  in6_addr bytes{};
  std::array<char, INET6_ADDRSTRLEN> text{};
  if (inet_pton(family, address.substr(0, address.find('%')).c_str(), &bytes) == 1) {
    inet_ntop(family, &bytes, text.data(), text.size());
  }
  return text.data();
}

std::string read_centre(const JsonField& field) {
  std::string address = usual_spelling(std::string(trim(field.text())));
  if (address.empty()) {
    field.fail("expected an IPv4 or IPv6 address, found " + quote(field.text()));
  }
  return address;
}

void read_link(SettingReader& reader, LinkSettings& link) {
  const auto read_time = [&](int& seconds, const char* key, const char* help, double longest) {
    reader.read(seconds, {.key = key, .help = help, .unit = "s", .range = Range{1, longest}});
  };
  reader.read(link.k, {.key = "iec104 k",
                       .help = "How many frames may be unacknowledged.",
                       .range = Range{1, 1000}});
  reader.read(link.w, {.key = "iec104 w",
                       .help = "After how many frames the instrument acknowledges at the latest.",
                       .range = Range{1, 1000}});
  read_time(link.t1_s, "iec104 t1 s", "How long an acknowledgement is waited for.", 255);
  read_time(link.t2_s, "iec104 t2 s",
            "When the instrument acknowledges at the latest. The centre's t1 must be longer.", 255);
  read_time(link.t3_s, "iec104 t3 s", "After how long a silence the connection is tested.", 172800);
}

}  // namespace

bool StationSettings::admits(const std::string& address) const {
  return centres.empty() || std::ranges::count(centres, usual_spelling(address)) > 0;
}

StationSettings read_station_settings(SettingReader& reader) {
  reader.begin_group({.name = "IEC 104"});
  StationSettings settings;
  settings.port = read_port(reader, kPortKey, "The port of IEC 60870-5-104, usually 2404.");
  reader.read(
      settings.common_address,
      {.key = "iec104 address", .help = "The station's common address.", .range = Range{1, 65534}});
  const auto centres = reader.read_items({.key = "iec104 centres",
                                          .help = "The only addresses that may connect.",
                                          .default_rule = "any",
                                          .most_items = kMostCentres,
                                          .takes_one_item = true,
                                          .type = SettingType::kIpAddress});
  std::ranges::transform(centres.value_or(std::vector<JsonField>()),
                         std::back_inserter(settings.centres), read_centre);
  reader.read(settings.deadband_percent, {.key = "iec104 deadband",
                                          .help = "How far a value must move to be sent, in "
                                                  "percent of its reference in the list of points.",
                                          .unit = "%",
                                          .range = Range{0, 100}});
  reader.read(settings.cycle_s, {.key = "iec104 cycle s",
                                 .help = "How often all measured values are sent besides.",
                                 .unit = "s",
                                 .range = Range{1, 3600},
                                 .may_be_off = true});
  reader.read(settings.wh_per_count, {.key = "iec104 wh per count",
                                      .help = "The energy of one step of a counter.",
                                      .unit = "Wh",
                                      .range = Range{1, 1e6}});
  reader.read(settings.takes_controls,
              {.key = "iec104 controls",
               .help = "Lets centres switch the digital outputs, by select and execute."});
  read_link(reader, settings.link);
  return settings;
}

}  // namespace sagitta::iec104
