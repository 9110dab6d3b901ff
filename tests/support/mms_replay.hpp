// Plays bytes to the IEC 61850 server as if a client had sent them.
#pragma once

#include <algorithm>

#include "host/outputs/iec61850/server.hpp"
#include "tests/support/replayed_stream.hpp"

namespace sagitta::test {

// Every name is the same file.
class OneFile final : public iec61850::mms::FileStore {
  Page list(std::string_view /*path*/, std::string_view /*after*/) override {
    return {{{"a", 3, {}}}};
  }
  File open(std::string_view /*path*/) override {
    return {std::make_shared<std::string>("abc"), {}};
  }
};

// Returns what the server sent. Any exception but those that end a connection comes through.
inline std::string replay_mms(std::string_view bytes) {
  using namespace iec61850;
  static Ied ied({"SAGITTA", {}, "", 0.2}, {},
                 [](const Ied::Command& command) { return command.is_on; });
  ReplayedStream stream(bytes);
  OneFile files;
  try {
    serve_client(stream, ied, files, [](const auto&...) { return std::nullopt; });
  } catch (const Malformed&) {
    return stream.written;
  } catch (const Disconnected&) {
    return stream.written;
  }
  return stream.written;
}

}  // namespace sagitta::test
