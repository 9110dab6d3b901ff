// /dev/sagitta0 through bare system calls. Those that can fail return errno, or 0.
#pragma once

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>

#include <cerrno>
#include <system_error>

#include "driver/abi.hpp"
#include "driver/kernel/sagitta_ioctl.h"
#include "host/base/descriptor.hpp"

namespace sagitta::test {

constexpr const char* kDevicePath = "/dev/sagitta0";

inline int error_of(long result) {
  return result < 0 ? errno : 0;
}

inline void must(int error) {
  if (error != 0) {
    throw std::system_error(error, std::generic_category());
  }
}

class Device {
 public:
  explicit Device(int flags = O_RDWR) : file_(open(kDevicePath, flags)) {
    must(error_of(file_.get()));
  }

  int number() const { return file_.get(); }
  int request(unsigned long command, void* argument) const {
    return error_of(ioctl(number(), command, argument));
  }

  int write(uint32_t offset, uint32_t value) const {
    sagitta_reg reg{offset, value};
    return request(SAGITTA_WRITE_REG, &reg);
  }

  uint32_t read(uint32_t offset) const {
    sagitta_reg reg{offset, 0};
    must(request(SAGITTA_READ_REG, &reg));
    return reg.value;
  }

  // With a gain of 1 and a nominal cycle of 20 ms, 2 ms from now.
  void start() const {
    for (uint32_t channel = 0; channel < abi::kChannels; ++channel) {
      must(write(abi::kRegGain.offset(channel), 1U << abi::kGainFractionBits));
    }
    must(write(abi::kRegNominalPeriod.offset(), 1250 * abi::kFrameTicks));
    must(write(abi::kRegWindowCycles.offset(), 10));
    must(write(abi::kRegReferenceLanes.offset(), 1));
    const uint32_t frame = (read(abi::kRegClock.offset()) >> abi::kPhaseBits) + 125;
    must(write(abi::kRegStartFrame.offset(), frame & abi::kRegStartFrame.mask));
    must(write(abi::kRegControl.offset(), abi::kControlRun));
  }

  int poll_events(int timeout_ms) const {
    pollfd watched{number(), POLLIN, 0};
    poll(&watched, 1, timeout_ms);
    return watched.revents;
  }

 private:
  Descriptor file_;
};

}  // namespace sagitta::test
