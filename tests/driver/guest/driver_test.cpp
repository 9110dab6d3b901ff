// The driver's interface, from inside the guest. The converter sees a 50 Hz sine of 32000 counts
// RMS.
#include <gtest/gtest.h>
#include <sys/mman.h>

#include <cmath>
#include <cstring>
#include <fstream>
#include <numbers>
#include <thread>

#include "tests/driver/guest/device.hpp"

namespace sagitta::test {
namespace {

using namespace std::chrono_literals;

constexpr uint32_t kWaveform = abi::kRingWaveform;
constexpr int kPatienceMs = 60'000;

uint64_t counter(const std::string& name) {
  std::ifstream file("/sys/class/misc/sagitta0/" + name);
  uint64_t value = 0;
  EXPECT_TRUE(file >> value) << name;
  return value;
}

void write_to_sysfs(const std::string& action) {
  std::ofstream file("/sys/bus/platform/drivers/sagitta/" + action);
  EXPECT_TRUE(file << "b000000.measurement" << std::flush) << action;
}

void wait_until_at_least(const Device& device, uint32_t offset, uint32_t count) {
  for (int waited = 0; device.read(offset) < count; waited += 10) {
    must(waited < kPatienceMs ? 0 : ETIMEDOUT);
    std::this_thread::sleep_for(10ms);
  }
}

sagitta_info info_of(const Device& device) {
  sagitta_info info{};
  must(device.request(SAGITTA_GET_INFO, &info));
  return info;
}

void* map(const Device& device, size_t bytes, int protection = PROT_READ, off_t offset = 0) {
  return mmap(nullptr, bytes, protection, MAP_SHARED, device.number(), offset);
}

abi::WaveformRecord next_record(const Device& device) {
  abi::WaveformRecord record{};
  EXPECT_EQ(read(device.number(), &record, sizeof record), sizeof record);
  return record;
}

TEST(Driver, DescribesItsRings) {
  const sagitta_info info = info_of(Device());
  EXPECT_EQ(info.abi_version, abi::kVersion);
  EXPECT_EQ(counter("abi_version"), abi::kVersion);
  uint32_t end = 0;
  for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
    EXPECT_GE(info.rings[ring].offset, end);
    EXPECT_EQ(info.rings[ring].slots, abi::kRingLayouts[ring].slots);
    EXPECT_EQ(info.rings[ring].record_bytes, abi::kRingLayouts[ring].record_bytes);
    end = info.rings[ring].offset + info.rings[ring].slots * info.rings[ring].record_bytes;
  }
  EXPECT_GE(info.map_bytes, end);
  EXPECT_EQ(info.rings[abi::kRings].slots, 0);
}

TEST(Driver, HasOneOpenFileAtATime) {
  {
    const Device first;
    EXPECT_EQ(error_of(open(kDevicePath, O_RDONLY)), EBUSY);
  }
  EXPECT_NO_THROW(Device());
}

TEST(Driver, ReadGivesTheConvertersSamplesInOrderAcrossTheEndOfTheRing) {
  const Device device;
  must(device.write(abi::kRegRingSlots.offset(kWaveform), 7));
  device.start();
  for (uint32_t sequence = 0; sequence < 16; ++sequence) {
    const abi::WaveformRecord record = next_record(device);
    ASSERT_EQ(record.header.sequence, sequence);
    for (int frame = 0; frame < 128; ++frame) {
      const double angle = 2 * std::numbers::pi * (128 * sequence + frame) / 1250;
      const int32_t sample = record.blocks[frame / 16].samples[frame % 16][0];
      ASSERT_NEAR(sample, 32000 * std::numbers::sqrt2 * std::sin(angle), 1);
    }
  }
}

TEST(Driver, PollFollowsTheSelectedRingAndTheMappingShowsItsRecords) {
  const Device device(O_RDWR | O_NONBLOCK);
  const sagitta_info info = info_of(device);
  void* rings = map(device, info.map_bytes);
  ASSERT_NE(rings, MAP_FAILED);
  uint32_t ring = abi::kRingFlicker;
  must(device.request(SAGITTA_SELECT_RING, &ring));
  EXPECT_EQ(device.poll_events(0), 0);

  device.start();
  abi::FlickerRecord record{};
  EXPECT_EQ(error_of(read(device.number(), &record, sizeof record)), EAGAIN);
  const auto began = std::chrono::steady_clock::now();
  EXPECT_EQ(device.poll_events(kPatienceMs), POLLIN);
  EXPECT_LT(std::chrono::steady_clock::now() - began, 1ms * kPatienceMs) << "no interrupt came";

  ASSERT_EQ(read(device.number(), &record, sizeof record), sizeof record);
  EXPECT_EQ(record.header.block, abi::kFlickerBlocks - 1);
  EXPECT_EQ(
      std::memcmp(static_cast<char*>(rings) + info.rings[ring].offset, &record, sizeof record), 0);
  munmap(rings, info.map_bytes);
}

TEST(Driver, AnOverrunIsCountedAndLeavesAGapInTheSequence) {
  const uint64_t before = counter("overruns/waveform");
  uint64_t counted = 0;
  {
    const Device device;
    must(device.write(abi::kRegRingSlots.offset(kWaveform), 2));
    device.start();
    wait_until_at_least(device, abi::kRegRingDropped.offset(kWaveform), 3);
    EXPECT_EQ(next_record(device).header.sequence, 0);
    EXPECT_EQ(next_record(device).header.sequence, 1);
    const uint32_t resumed = next_record(device).header.sequence;
    counted = counter("overruns/waveform") - before;
    EXPECT_GE(resumed, 2 + 3);
    EXPECT_EQ(counted, resumed - 2);
  }
  EXPECT_GE(counter("overruns/waveform") - before, counted) << "a stop must not clear it";
  EXPECT_EQ(counter("overruns/window"), 0);
  EXPECT_EQ(counter("frames_lost"), 0);
}

TEST(Driver, NoOffsetReachesADmaAddressOrTheInterrupt) {
  const Device device;
  std::vector<uint32_t> refused{abi::kRegIrqEnable.offset(),
                                abi::kRegIrqStatus.offset(),
                                0x0fc,
                                0x1000,
                                0x1000 + abi::kRegOutputs.offset(),
                                0xffff'fffc};
  for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
    for (uint32_t skew = 0; skew < 4; ++skew) {
      refused.push_back(abi::kRegRingBase.offset(ring) + skew);
      refused.push_back(abi::kRegRingBase.offset(ring) + abi::kRegRingBase.stride - 1 - skew);
    }
  }
  refused.push_back(abi::kRegRingSlots.offset(abi::kRings));
  for (const uint32_t offset : refused) {
    sagitta_reg reg{offset, 1};
    EXPECT_EQ(device.request(SAGITTA_WRITE_REG, &reg), EINVAL) << offset;
    EXPECT_EQ(device.request(SAGITTA_READ_REG, &reg), EINVAL) << offset;
  }
}

TEST(Driver, RefusesBadIoctls) {
  const Device device;
  EXPECT_EQ(device.request(_IO(SAGITTA_IOCTL_TYPE, 99), nullptr), ENOTTY);
  EXPECT_EQ(device.request(SAGITTA_WRITE_REG + (1 << _IOC_SIZESHIFT), nullptr), ENOTTY);
  for (const auto command :
       {SAGITTA_GET_INFO, SAGITTA_READ_REG, SAGITTA_WRITE_REG, SAGITTA_SELECT_RING}) {
    EXPECT_EQ(device.request(command, nullptr), EFAULT);
  }
  uint32_t ring = abi::kRings;
  EXPECT_EQ(device.request(SAGITTA_SELECT_RING, &ring), EINVAL);

  EXPECT_EQ(device.write(abi::kRegId.offset(), 0), EINVAL);
  EXPECT_EQ(device.write(abi::kRegOutputs.offset(), 0x10), EINVAL);
  EXPECT_EQ(device.write(abi::kRegRingSlots.offset(kWaveform), 0), EINVAL);
  EXPECT_EQ(device.write(abi::kRegRingSlots.offset(kWaveform), 1025), EINVAL);
  EXPECT_EQ(device.write(abi::kRegRingConsumed.offset(kWaveform), 0), EINVAL);

  device.start();
  EXPECT_EQ(device.write(abi::kRegControl.offset(), abi::kControlRun), EBUSY);
  EXPECT_EQ(device.write(abi::kRegRingSlots.offset(kWaveform), 2), EBUSY);
  EXPECT_EQ(device.write(abi::kRegDipTrip.offset(), 2), EBUSY);
  EXPECT_EQ(device.write(abi::kRegRingConsumed.offset(kWaveform), 500), EINVAL);
  EXPECT_EQ(device.write(abi::kRegRingConsumed.offset(kWaveform), -1), EINVAL);
  EXPECT_EQ(next_record(device).header.sequence, 0);
}

TEST(Driver, AReadOnlyFileWritesNoRegister) {
  const Device device(O_RDONLY);
  EXPECT_EQ(device.read(abi::kRegId.offset()), abi::kMagic);
  EXPECT_EQ(device.write(abi::kRegOutputs.offset(), 1), EBADF);
}

TEST(Driver, ABadReadLosesNoRecord) {
  const Device device;
  abi::WaveformRecord record{};
  EXPECT_EQ(read(device.number(), &record, sizeof record), 0) << "stopped, so at its end";
  device.start();
  EXPECT_EQ(error_of(read(device.number(), &record, sizeof record - 1)), EINVAL);
  void* unwritable = mmap(nullptr, sizeof record, PROT_READ, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  EXPECT_EQ(error_of(read(device.number(), unwritable, sizeof record)), EFAULT);
  EXPECT_EQ(next_record(device).header.sequence, 0);
}

TEST(Driver, TheMappingIsReadOnlyAndNoLargerThanTheRings) {
  const Device device;
  const uint32_t bytes = info_of(device).map_bytes;
  EXPECT_EQ(map(device, bytes, PROT_READ | PROT_WRITE), MAP_FAILED);
  EXPECT_EQ(map(device, bytes + 4096), MAP_FAILED);
  EXPECT_EQ(map(device, bytes, PROT_READ, 4096), MAP_FAILED);
  void* rings = map(device, bytes);
  ASSERT_NE(rings, MAP_FAILED);
  EXPECT_EQ(error_of(mprotect(rings, bytes, PROT_READ | PROT_WRITE)), EACCES);
  munmap(rings, bytes);
}

TEST(Driver, AnOpenFileAndItsMappingOutliveAnUnbind) {
  const Device device;
  const uint32_t bytes = info_of(device).map_bytes;
  void* rings = map(device, bytes);
  device.start();
  wait_until_at_least(device, abi::kRegRingProduced.offset(kWaveform), 2);
  write_to_sysfs("unbind");

  abi::WaveformRecord record{};
  EXPECT_EQ(error_of(read(device.number(), &record, sizeof record)), ENODEV);
  EXPECT_EQ(device.write(abi::kRegControl.offset(), abi::kControlRun), ENODEV);
  EXPECT_EQ(device.poll_events(0), POLLERR | POLLHUP);
  EXPECT_EQ(map(device, bytes), MAP_FAILED);

  // The next binding has other pages, so these keep what the first one wrote.
  write_to_sysfs("bind");
  const Device next;
  must(next.write(abi::kRegStartSeconds.offset(), 777));
  next.start();
  EXPECT_EQ(next_record(next).header.seconds, 777);
  const auto* old_records = static_cast<const abi::WaveformRecord*>(rings);
  EXPECT_NE(old_records[0].header.seconds, 777);
  EXPECT_EQ(old_records[1].header.sequence, 1);
  munmap(rings, bytes);
}

}  // namespace
}  // namespace sagitta::test
