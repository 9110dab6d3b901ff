#include "app/pqdif/view.hpp"

#include <fmt/format.h>

#include <iostream>

#include "host/base/log.hpp"
#include "host/formats/pqdif/walk.hpp"
#include "pqdif/ids/ids.hpp"
#include "pqdif/ids/names.hpp"

namespace sagitta::app {
namespace {

std::string without(std::string_view prefix, const std::string& name) {
  return name.starts_with(prefix) ? name.substr(prefix.size()) : name;
}

}  // namespace

std::optional<std::string> walk_pqdif(const std::string& path,
                                      const pqdif::Reader::RecordHandler& on_record,
                                      const ObservationHandler& on_observation) {
  std::optional<std::string> first_error;
  const auto on_damage = [&](const std::string& cause) {
    std::cout.flush();
    log_error("{}: {}", path, cause);
    first_error = first_error.value_or(cause);
  };
  visit_pqdif(path,
              {.on_observation = on_observation,
               .on_doubt = [&](const std::string& cause) { log_warning("{}: {}", path, cause); },
               .on_damage = on_damage,
               .on_record = on_record,
               .keep_going =
                   [] {
                     return !std::cout.fail();
                   }});
  return first_error;
}

std::string short_name(const pqdif::Guid& identifier, std::string_view prefix) {
  return without(prefix, pqdif::name_of(identifier));
}

std::string short_name(const pqdif::Guid& tag, uint32_t value, std::string_view prefix) {
  const std::string name = pqdif::name_of(tag, value);
  return name.empty() ? std::to_string(value) : without(prefix, name);
}

std::string time_text(pqdif::Time time) {
  return format_microseconds(std::chrono::round<std::chrono::microseconds>(time));
}

std::string value_text(const pqdif::Element& element, size_t index) {
  if (const std::optional<double> number = element.number(index)) {
    const bool is_single = element.type == pqdif::PhysicalType::kReal4;
    return is_single ? fmt::to_string(static_cast<float>(*number)) : fmt::to_string(*number);
  }
  if (const auto value = element.complex(index)) {
    return fmt::format("{}{:+}j", value->real(), value->imag());
  }
  if (const auto identifier = element.guid(index)) {
    return pqdif::name_of(*identifier);
  }
  const std::optional<pqdif::Time> time = element.time(index);
  return time ? time_text(*time) : "invalid";
}

}  // namespace sagitta::app
