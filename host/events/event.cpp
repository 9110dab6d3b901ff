#include "host/events/event.hpp"

#include <boost/uuid/name_generator_sha1.hpp>
#include <fmt/format.h>

namespace sagitta {

std::string make_id(std::string_view kind, Utc time) {
  const boost::uuids::name_generator_sha1 generate(boost::uuids::ns::url());
  const auto id = generate(fmt::format("sagitta:{}:{}", kind, time.time_since_epoch().count()));
  return fmt::format("{:02x}", fmt::join(id, ""));
}

}  // namespace sagitta
