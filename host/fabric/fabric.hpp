#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>

namespace sagitta {

// A fault that ends the current run. A fresh run may succeed.
class FabricFault : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

// A fabric takes register writes and gives records, as docs/fabric-abi.md describes them. The
// implementation owns the memory of the rings, and sets RING_BASE and RING_SLOTS.
class Fabric {
 public:
  Fabric() = default;
  Fabric(const Fabric&) = delete;
  Fabric& operator=(const Fabric&) = delete;
  virtual ~Fabric() = default;

  virtual uint32_t read(uint32_t offset) = 0;
  virtual void write(uint32_t offset, uint32_t value) = 0;

  // The address of a ring's slot 0, aligned for its records.
  virtual const std::byte* ring_memory(uint32_t ring) const = 0;

  // Waits until there may be new records. Returns false once the signal has ended and no more will
  // come.
  virtual bool wait() = 0;

  // Lets a simulated fabric work on a thread of its own, and read its source ahead of wait(). That
  // suits a source that never makes it wait, and that serves only one run.
  virtual void allow_working_ahead() {}
};

}  // namespace sagitta
