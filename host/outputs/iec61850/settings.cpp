#include "host/outputs/iec61850/settings.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

#include "host/base/text.hpp"
#include "host/outputs/listening_port.hpp"

namespace sagitta::iec61850 {
namespace {

// With its logical device, the name must fit in 64 characters.
constexpr size_t kLongestName = 60;

std::string read_ied_name(const JsonField& field) {
  std::string name(trim(field.text()));
  const auto is_plain = [](unsigned char c) {
    return std::isalnum(c) != 0 || c == '_';
  };
  if (name.empty() || name.size() > kLongestName || !std::ranges::all_of(name, is_plain) ||
      std::isalpha(static_cast<unsigned char>(name.front())) == 0 || name == "None") {
    field.fail(fmt::format("expected a letter, and up to {} letters, digits and _ in all; found {}",
                           kLongestName, quote(name)));
  }
  return name;
}

std::string read_multicast_address(const JsonField& field) {
  constexpr size_t kBytes = 6;
  constexpr int kHexadecimal = 16;
  std::string text = field.text();
  std::ranges::replace(text, ':', '-');
  std::string bytes;
  const std::vector<std::string_view> parts = split(text, '-');
  for (const std::string_view part : parts) {
    uint8_t byte = 0;
    if (part.size() == 2 &&
        std::from_chars(part.begin(), part.end(), byte, kHexadecimal).ptr == part.end()) {
      bytes += static_cast<char>(byte);
    }
  }
  if (parts.size() != kBytes || bytes.size() != kBytes || (bytes.front() & 1) == 0) {
    field.fail("expected a multicast address such as 01-0C-CD-01-00-01, found " +
               quote(field.text()));
  }
  return bytes;
}

void read_goose(SettingReader& reader, GooseLink& link) {
  reader.read(link.interface, {.key = "interface",
                               .help = "The network interface, such as `eth0`.",
                               .longest = 15,
                               .is_required = true});
  if (const auto address = reader.declare(
          {.key = "destination", .help = "The multicast address.", .type = SettingType::kLine},
          "01-0C-CD-01-00-01")) {
    link.destination = read_multicast_address(*address);
  }
  reader.read(link.appid,
              {.key = "appid",
               .help = "The APPID of `gcbEvents`, in decimal. `gcbStatus` has the next.",
               .range = Range{0, 0x3FFE}});
  reader.read(link.vlan, {.key = "vlan",
                          .help = "The VLAN. With 0, the tag gives only the priority.",
                          .range = Range{0, 4094}});
  reader.read(link.priority,
              {.key = "priority", .help = "The priority in the tag.", .range = Range{0, 7}});
  reader.read(link.shortest_ms, {.key = "min ms",
                                 .help = "The pause before the first repetition.",
                                 .unit = "ms",
                                 .range = Range{2, 100}});
  reader.read(link.longest_ms, {.key = "max ms",
                                .help = "The pause between repetitions while nothing changes.",
                                .unit = "ms",
                                .range = Range{100, 60000}});
}

}  // namespace

ServerSettings read_server_settings(SettingReader& reader) {
  reader.begin_group({.name = "IEC 61850"});
  ServerSettings settings;
  settings.port = read_port(reader, kPortKey, "The port of the server, usually 102.");
  const auto name = reader.declare(
      {.key = "ied name",
       .help =
           "A letter, and then letters, digits and `_`. The logical device is this with `MEAS`.",
       .longest = kLongestName},
      settings.ied_name);
  if (name) {
    settings.ied_name = read_ied_name(*name);
  }
  reader.read(settings.sealed_password, {.key = "mms password",
                                         .help = "The password that each association must give.",
                                         .is_secret = true});
  reader.read(settings.takes_controls,
              {.key = "mms controls", .help = "Lets clients switch the digital outputs."});
  reader.read(settings.deadband_percent,
              {.key = "mms deadband",
               .help = "How far a value must move to be reported. `dbRef` is its nominal value, or "
                       "a tenth of the nominal frequency.",
               .unit = "% of `dbRef`",
               .range = Range{0, 100}});
  settings.goose = reader.read_object(
      {.key = "goose", .help = "Publishes events, limits and inputs by GOOSE."}, read_goose);
  return settings;
}

}  // namespace sagitta::iec61850
