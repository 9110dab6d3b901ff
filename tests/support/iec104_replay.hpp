// Plays bytes to the IEC 104 server as if a centre had sent them after its STARTDT.
#pragma once

#include "host/outputs/iec104/link.hpp"
#include "tests/support/replayed_stream.hpp"

namespace sagitta::test {

// Returns what the server sent. Any exception but those that end a connection comes through.
inline std::string replay_iec104(const std::string& bytes) {
  using namespace iec104;
  Journal journal;
  StationSettings settings;
  settings.takes_controls = true;
  const Station::View view{std::make_shared<MeterState>(), std::make_shared<Setup>(), true};
  const auto operate = [](size_t output, bool /*is_on*/, const std::string& /*centre*/) {
    if (output >= kOutputs) {
      throw std::logic_error("there is no such output");
    }
  };
  const Station station{journal, [&] { return settings; },
                        [&]() -> const Station::View& { return view; }, operate,
                        [](const std::string& /*cause*/, const std::string& /*centre*/) {
                        }};
  const std::string all = std::string("\x68\x04\x07\0\0\0", 6) + bytes;
  ReplayedStream stream(all);
  std::atomic<int> started = 0;
  try {
    serve_centre(stream, station, started);
  } catch (const std::runtime_error&) {  // NOLINT(bugprone-empty-catch): it closes the connection
  }
  return stream.written;
}

}  // namespace sagitta::test
