#pragma once

#include "host/base/time.hpp"

namespace sagitta::test {

inline Utc utc_of(std::string_view time) {
  return parse_iso_time(time).value_or(Utc());
}

}  // namespace sagitta::test
