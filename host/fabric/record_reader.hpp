// Reads the rings as one stream, ordered by block and then by ring.
//
// A record is passed on only when every ring has one waiting, so the order does not depend on how
// fast each kernel or the bus was. That makes the host's results equal on all fabrics.
#pragma once

#include <array>
#include <string>

#include "driver/abi.hpp"
#include "host/base/time.hpp"
#include "host/fabric/fabric.hpp"

namespace sagitta {

// A loss of frames or records between the converter and the host.
struct Loss {
  Utc from;
  Utc to;
  std::string cause;
};

// A record is valid only during the call that passes it.
class RecordHandler {
 public:
  virtual ~RecordHandler() = default;

  // These records are shown as soon as they have come, up to a window before their turn. No result
  // may depend on how far that is.
  virtual void preview(const abi::WaveformRecord& /*record*/) {}
  virtual void preview(const abi::HalfCycleRecord& /*record*/) {}

  virtual void handle(const abi::WaveformRecord& record) = 0;
  virtual void handle(const abi::HalfCycleRecord& record) = 0;
  virtual void handle(const abi::WindowRecord& record) = 0;
  virtual void handle(const abi::SpectrumRecord& record) = 0;
  virtual void handle(const abi::FlickerRecord& record) = 0;
  virtual void handle(const Loss& loss) = 0;
};

class RecordReader {
 public:
  // The fabric must just have been started, at the time `start`.
  RecordReader(Fabric& fabric, RecordHandler& handler, Utc start);

  // Waits for the fabric and passes on the records that are ready. Returns false once the last
  // record has been passed on.
  bool poll();

 private:
  struct Ring {
    const std::byte* memory = nullptr;
    uint32_t slots = 0;
    uint32_t slot = 0;
    uint32_t produced = 0;
    uint32_t previewed = 0;
    uint32_t consumed = 0;
    uint32_t next_sequence = 0;
    Utc last_time;
  };

  const abi::RecordHeader& oldest(uint32_t ring, uint32_t skipped = 0) const;
  template <typename Record>
  void preview_new(uint32_t ring);
  bool pass_on_next(bool more_may_come);
  void report_dropped(uint32_t ring, uint32_t count, Utc until);
  void check_health();

  Fabric& fabric_;
  RecordHandler& handler_;
  std::array<Ring, abi::kRings> rings_;
  uint32_t frames_lost_ = 0;
};

}  // namespace sagitta
