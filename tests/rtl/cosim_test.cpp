// The whole RTL on its SystemC platform. CTest runs each test in a process of its own.
#include <gtest/gtest.h>

#include "host/fabric/native/native_fabric.hpp"
#include "host/fabric/stamps.hpp"
#include "sim/cosim/cosim_fabric.hpp"
#include "tests/support/recorded_fabric.hpp"

namespace sagitta::test {
namespace {

RecordBytes native_records(const std::string& scenario, const Config& config) {
  const Signal signal = play(scenario, config);
  return record_all(*native::make_native_fabric(*signal.source), signal.setup);
}

void expect_native_records(const std::string& scenario, sim::CosimOptions options) {
  Config config;
  config.gains[2] = 1.0123;
  config.offsets[5] = -31;
  const Signal signal = play(scenario, config);
  const RecordBytes actual =
      record_all(*sim::make_cosim_fabric(*signal.source, options), signal.setup);
  const RecordBytes expected = native_records(scenario, config);

  EXPECT_EQ(actual.losses, std::vector<std::string>());
  for (uint32_t ring = 0; ring < abi::kRings; ++ring) {
    EXPECT_GE(expected.rings.at(ring).size(), 3 * abi::kRingLayouts[ring].record_bytes);
    EXPECT_TRUE(actual.rings.at(ring) == expected.rings.at(ring)) << abi::kRingLayouts[ring].name;
  }
  EXPECT_EQ(actual.order, expected.order);
}

TEST(Cosim, RecordsEqualTheNativeOnesByteForByte) {
  expect_native_records(kEventfulScenario, {});
}

TEST(Cosim, RecordsAreTheSameWhenMemoryStalls) {
  expect_native_records(kEventfulScenario, {.memory_stalls = 0.8, .memory_latency = 100});
}

// At 69 Hz the windows come fastest, and this tick falls just after one has started, so that two of
// them end a half cycle apart. Memory takes 3 us to answer each write.
TEST(Cosim, AtTheConvertersPaceNoFrameIsLostWhenTwoWindowsEndTogether) {
  const auto from = [](Utc start) {
    return R"({"duration_s": 0.6, "nominal_frequency": 60, "frequency_hz": 69, "start": ")" +
           format_microseconds(start) + "\"}";
  };
  const auto windows = [](const std::string& scenario) {
    const std::string bytes = native_records(scenario, {}).rings[abi::kRingWindow];
    const auto* first = reinterpret_cast<const abi::WindowRecord*>(bytes.data());
    return std::vector(first, first + bytes.size() / sizeof *first);
  };
  const Duration second_window = span_start(windows(from(Utc())).at(1)) - Utc();
  const std::string scenario =
      from(Utc(kIntervalPeriod) - second_window - std::chrono::milliseconds(3));
  const std::vector<abi::WindowRecord> window = windows(scenario);
  ASSERT_NE(window.at(1).interval, window.at(2).interval);
  ASSERT_LT(window[2].header.block - window[1].header.block, 32);

  expect_native_records(scenario, {.real_pace = true, .memory_stalls = 0.5, .memory_latency = 300});
}

TEST(Cosim, AFullRingDropsWholeRecordsAndTheHostIsTold) {
  const std::string scenario = R"({"duration_s": 0.7})";
  const Signal signal = play(scenario);
  const auto fabric = sim::make_cosim_fabric(*signal.source);
  fabric->write(abi::kRegRingSlots.offset(abi::kRingWaveform), 5);
  const RecordBytes actual = record_all(*fabric, signal.setup);
  const RecordBytes complete = native_records(scenario, {});

  const std::string& kept = actual.rings[abi::kRingWaveform];
  const std::string& all = complete.rings[abi::kRingWaveform];
  constexpr size_t kSize = sizeof(abi::WaveformRecord);
  ASSERT_GT(kept.size(), 5 * kSize);
  for (size_t offset = 0; offset < kept.size(); offset += kSize) {
    const auto& header = reinterpret_cast<const abi::RecordHeader&>(kept[offset]);
    ASSERT_TRUE(kept.compare(offset, kSize, all, header.sequence * kSize, kSize) == 0);
  }
  size_t reported = 0;
  for (const std::string& loss : actual.losses) {
    EXPECT_NE(loss.find("waveform records were lost to a full ring"), std::string::npos);
    reported += std::stoul(loss);
  }
  EXPECT_GT(reported, 0);
  EXPECT_EQ(reported, (all.size() - kept.size()) / kSize);
  EXPECT_EQ(reported, fabric->read(abi::kRegRingDropped.offset(abi::kRingWaveform)));
  EXPECT_TRUE(actual.rings[abi::kRingHalfCycle] == complete.rings[abi::kRingHalfCycle]);
}

TEST(Cosim, ARingOutsideMemoryIsAnError) {
  const Signal signal = play(R"({"duration_s": 0.1})");
  const auto fabric = sim::make_cosim_fabric(*signal.source);
  fabric->write(abi::kRegRingBase.offset(abi::kRingWaveform), 0x100);
  EXPECT_THROW(record_all(*fabric, signal.setup), std::runtime_error);
  EXPECT_NE(fabric->read(abi::kRegStatus.offset()) & abi::kStatusBusError, 0);
}

}  // namespace
}  // namespace sagitta::test
