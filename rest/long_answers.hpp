// Bounds the memory of answers that are being streamed, each of which may hold some megabytes.
#pragma once

#include <memory>

#include "rest/http/messages.hpp"

namespace sagitta::rest {

// For the serving thread.
class LongAnswers {
 public:
  // Gives what `make` gives, once there is a place for it. One that proves short needs none.
  Response in_turn(const std::function<Response()>& make);

 private:
  struct Stream {
    TextSource body;  // Null once it has lost its place
    Duration last_taken;
  };

  bool has_place();
  Response start(Response response);
  Response wait_for_place(const std::function<Response()>& make, Duration since);

  std::vector<std::weak_ptr<Stream>> streams_;
};

}  // namespace sagitta::rest
