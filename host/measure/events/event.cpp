#include "host/measure/events/event.hpp"

#include <boost/uuid/name_generator_sha1.hpp>
#include <fmt/format.h>

#include <algorithm>
#include <span>

#include "host/settings/setup.hpp"

namespace sagitta {

std::optional<Trace::Extremes> Trace::extremes_from(Utc start) const {
  const std::span later(std::ranges::lower_bound(points, start, {}, &Point::time), points.end());
  if (later.empty()) {
    return std::nullopt;
  }
  return Extremes{std::ranges::min(later, {}, &Point::value),
                  std::ranges::max(later, {}, &Point::value)};
}

bool Event::has(std::string_view entry) const {
  return std::ranges::count(info, entry) > 0;
}

void Event::note(std::string_view entry) {
  if (std::ranges::find(info, entry) == info.end()) {
    info.emplace_back(entry);
  }
}

bool Event::is_on_fourth_input() const {
  return !phases.empty() && phases.front().phase == kLaneNames[abi::kLaneV4].phase;
}

std::string input_name(uint32_t input) {
  return fmt::format("DI{}", input + 1);
}

std::string make_id(std::string_view kind, Utc time) {
  const boost::uuids::name_generator_sha1 generate(boost::uuids::ns::url());
  const auto id = generate(fmt::format("sagitta:{}:{}", kind, time.time_since_epoch().count()));
  return fmt::format("{:02x}", fmt::join(id, ""));
}

bool is_identifier(std::string_view text) {
  constexpr size_t kDigits = 32;
  return text.size() == kDigits &&
         text.find_first_not_of("0123456789abcdef") == std::string_view::npos;
}

}  // namespace sagitta
