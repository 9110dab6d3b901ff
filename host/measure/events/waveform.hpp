#pragma once

#include <cstdint>
#include <functional>
#include <limits>
#include <memory>
#include <string>
#include <vector>

#include "host/settings/setup.hpp"

namespace sagitta {

// Calibrated samples around an event's start.
struct Waveform {
  static constexpr int32_t kMissing = std::numeric_limits<int32_t>::min();
  static constexpr int64_t kMostSamples = 1 << 22;

  struct Channel {
    std::string code;  // v_AN, a_BN
    std::string unit;
    double scale = 1;  // Units in a count
    std::vector<int32_t> counts;
    LaneTransformer transformer{};

    // A lane's channel, still without counts.
    static Channel of(const Setup& setup, uint32_t lane);
  };

  std::string id;
  Utc start;
  Utc trigger;
  Duration period{};  // Between samples
  int nominal_frequency = 0;
  std::vector<Channel> channels;
  std::vector<int32_t> inputs;  // The digital inputs at each sample; bit 0 is input 1

  bool synchronised = false;  // Its times are known to come from GPS

  size_t size() const { return inputs.size(); }
};

// A waveform that may be too long to hold, and is taken a piece at a time.
struct LongWaveform {
  struct Piece {
    std::shared_ptr<const Waveform> samples;
    size_t first = 0;

    size_t end() const { return first + samples->size(); }
  };

  using Cut = std::function<Waveform(size_t first, size_t count)>;

  static LongWaveform of(std::shared_ptr<const Waveform> whole);
  static LongWaveform in_pieces(size_t size, Cut cut);

  size_t size = 0;
  // The piece has that sample, and enough before it for the values that look back.
  std::function<Piece(size_t sample)> piece_at;
};

}  // namespace sagitta
