#include "host/outputs/mqtt/settings.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/text.hpp"
#include "host/measure/aggregation/interval.hpp"
#include "host/measure/quantities/catalogue.hpp"
#include "host/settings/fields.hpp"

namespace sagitta::mqtt {
namespace {

constexpr size_t kMostVariables = 500;

void read_address(SettingReader& reader, Broker& broker) {
  Setting setting = line_setting(
      "url",
      "`mqtts://HOST[:8883]`, or `mqtt://HOST[:1883]`, on which a password travels in clear.");
  setting.is_required = setting.names_peer = true;
  const auto given = reader.read(broker.url, setting);
  if (!given) {
    return;
  }
  const JsonField& field = *given;
  broker.url = std::string(trim(broker.url));
  const std::string url = to_lower(broker.url);
  broker.encrypts = url.starts_with("mqtts://");
  if (!broker.encrypts && !url.starts_with("mqtt://")) {
    field.fail("must begin with mqtts:// or mqtt://");
  }
  std::string_view host = std::string_view(url).substr(url.find("//") + 2);
  host.remove_suffix(host.ends_with('/') ? 1 : 0);
  std::optional<int64_t> port = broker.encrypts ? 8883 : 1883;
  if (const size_t colon = host.rfind(':');
      colon != std::string_view::npos && !host.ends_with(']')) {
    port = parse_integer(host.substr(colon + 1));
    host = host.substr(0, colon);
  }
  const bool is_in_brackets = host.starts_with('[') && host.ends_with(']');
  broker.host = is_in_brackets ? host.substr(1, host.size() - 2) : host;
  if (!port || *port < 1 || *port > UINT16_MAX || broker.host.empty() ||
      broker.host.find_first_of(is_in_brackets ? " /@?#[]" : " /@?#[]:") != std::string::npos) {
    field.fail("expected a host and maybe a port, and nothing else");
  }
  broker.port = static_cast<uint16_t>(*port);
}

std::vector<size_t> main_variables() {
  std::vector<size_t> chosen;
  for (size_t index = 0; index < variables().size(); ++index) {
    if (catalogue()[variables()[index].quantity].is_main) {
      chosen.push_back(index);
    }
  }
  return chosen;
}

std::vector<size_t> read_variables(SettingReader& reader) {
  const auto items =
      reader.read_items({.key = "vars",
                         .help = "The variables of the 10 min intervals that are sent.",
                         .default_rule = "the minimum, average and maximum of the main quantities",
                         .most_items = kMostVariables,
                         .takes_one_item = true});
  if (!items) {
    return main_variables();
  }
  std::vector<size_t> chosen =
      choose_codes(*items, variable_codes(), variables_of(Period::k10Minutes), "variable");
  reader.refuse_if(chosen.size() > kMostVariables,
                   fmt::format(R"("vars" gives {} variables, and the limit is {})", chosen.size(),
                               kMostVariables));
  return chosen;
}

void read_topic(SettingReader& reader, std::string& topic) {
  Setting setting = line_setting("topic", "What all of this instrument's topics begin with.");
  setting.is_required = true;
  const auto field = reader.read(topic, setting);
  topic = std::string(trim(topic));
  reader.refuse_if(topic.empty(), R"("topic" is missing)");
  if (field && (topic.find_first_of("+#") != std::string::npos || topic.starts_with('$'))) {
    field->fail("cannot have + or # in it, or begin with $");
  }
  if (topic.ends_with('/')) {
    topic.pop_back();
  }
}

void read_broker(SettingReader& reader, Broker& broker) {
  read_address(reader, broker);
  read_login(reader, broker);
  read_topic(reader, broker.topic);
  broker.variables = read_variables(reader);
  reader.read(broker.live_s, {.key = "live s",
                              .help = "How often live values go out.",
                              .unit = "s",
                              .range = Range{0.2, 3600},
                              .may_be_off = true});
  reader.refuse_if(!broker.encrypts && !(broker.ca_certificate + broker.client_certificate).empty(),
                   "certificates take mqtts://");
}

}  // namespace

PublisherSettings read_publisher_settings(SettingReader& reader) {
  reader.begin_group({.name = "MQTT"});
  return {reader.read_object(
      {.key = "mqtt", .help = "The broker that gets intervals, events and live values."},
      read_broker)};
}

}  // namespace sagitta::mqtt
