// The web page's files, which are part of the program. They hold no data, so anybody gets them.
#pragma once

#include "rest/http/messages.hpp"

namespace sagitta::rest {

// Empty if there is none at this path.
std::optional<Response> page_file(std::string_view path);

}  // namespace sagitta::rest
