// The dialogue on /stream: a client says what it wants, is let in as for any reading, and gets it.
#pragma once

#include "rest/gate.hpp"

namespace sagitta::rest {

// For the serving thread.
class LiveStreams {
 public:
  static constexpr long kMostClients = 16;

  LiveStreams(Gate& gate, const stream::Feed& feed) : gate_(gate), feed_(feed) {}

  Response open(Request request);

 private:
  class Client;

  Gate& gate_;
  const stream::Feed& feed_;
  std::shared_ptr<void> places_ = std::make_shared<int>();  // Each who is let in holds a copy
};

}  // namespace sagitta::rest
