// What BusyBox cannot do in the guest:
//   guest_tool reader         starts the fabric, and reads until that fails; then says why
//   guest_tool date SECONDS   sets the guest's clock, also past 2038
#include <cstdio>
#include <cstring>
#include <ctime>
#include <string>

#include "tests/driver/guest/device.hpp"

namespace sagitta::test {
namespace {

void read_until_failure() {
  const Device device;
  device.start();
  must(device.write(abi::kRegWatchdog.offset(), abi::kRegWatchdog.mask));
  static abi::WaveformRecord record;
  while (read(device.number(), &record, sizeof record) == sizeof record) {
    if (record.header.sequence == 0) {
      std::puts("reading");
      std::fflush(stdout);
    }
  }
  std::printf("failed with %s\n", strerrorname_np(errno));
}

void set_date(int64_t seconds) {
  if (access("/sagitta-test-guest", F_OK) != 0) {
    throw std::runtime_error("this is not the test guest, so its clock is left alone");
  }
  const timespec time{seconds, 0};
  must(error_of(clock_settime(CLOCK_REALTIME, &time)));
}

}  // namespace
}  // namespace sagitta::test

int main(int argc, char** argv) try {
  if (argc == 2 && std::string(argv[1]) == "reader") {
    sagitta::test::read_until_failure();
  } else if (argc == 3 && std::string(argv[1]) == "date") {
    sagitta::test::set_date(std::stoll(argv[2]));
  } else {
    return 2;
  }
  return 0;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
