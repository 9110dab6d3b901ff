#include "host/outputs/iec104/asdu.hpp"

#include <bit>
#include <cmath>

namespace sagitta::iec104 {
namespace {

constexpr size_t kHeadBytes = 6;
constexpr size_t kAddressBytes = 3;
constexpr uint8_t kTestBit = 0x80;
constexpr uint8_t kNegativeBit = 0x40;
constexpr uint8_t kCauseBits = 0x3F;

void append(Bytes& bytes, uint32_t number, size_t count) {
  for (size_t place = 0; place < count; ++place) {
    bytes.push_back(static_cast<uint8_t>(number >> (8 * place)));
  }
}

}  // namespace

Bytes Asdu::encode() const {
  const int marks = (is_test ? kTestBit : 0) | (is_negative ? kNegativeBit : 0);
  Bytes bytes{static_cast<uint8_t>(type), static_cast<uint8_t>(objects.size()),
              static_cast<uint8_t>(static_cast<int>(cause) | marks), originator};
  append(bytes, station, sizeof station);
  for (const Object& object : objects) {
    append(bytes, object.address, kAddressBytes);
    bytes.insert(bytes.end(), object.element.begin(), object.element.end());
  }
  return bytes;
}

std::optional<Asdu> Asdu::decode_command(std::span<const uint8_t> bytes) {
  if (bytes.size() < kHeadBytes + kAddressBytes) {
    return std::nullopt;
  }
  const std::span<const uint8_t> element = bytes.subspan(kHeadBytes + kAddressBytes);
  const auto address = static_cast<uint32_t>(bytes[6] | bytes[7] << 8 | bytes[8] << 16);
  return Asdu{.type = static_cast<Type>(bytes[0]),
              .cause = static_cast<Cause>(bytes[2] & kCauseBits),
              .objects = {{address, {element.begin(), element.end()}}},
              .station = static_cast<uint16_t>(bytes[4] | bytes[5] << 8),
              .originator = bytes[3],
              .is_negative = (bytes[2] & kNegativeBit) != 0,
              .is_test = (bytes[2] & kTestBit) != 0};
}

std::vector<Asdu> pack(Type type, Cause cause, const std::vector<Object>& objects) {
  std::vector<Asdu> units;
  for (const Object& object : objects) {
    const size_t most = (kLongestAsdu - kHeadBytes) / (kAddressBytes + object.element.size());
    if (units.empty() || units.back().objects.size() == most) {
      units.push_back({type, cause, {}});
    }
    units.back().objects.push_back(object);
  }
  return units;
}

// A value that is not measured goes as an invalid 0, since centres choke on NaN.
Bytes float_element(double value, uint8_t quality) {
  const auto single = static_cast<float>(value);
  Bytes bytes;
  append(bytes, std::bit_cast<uint32_t>(std::isfinite(single) ? single : 0.0F), sizeof single);
  bytes.push_back(std::isfinite(single) ? quality : quality | kInvalid);
  return bytes;
}

// The reading has a sign, so the count goes round at 2^31.
Bytes counter_element(int64_t count, uint8_t sequence_and_flags) {
  Bytes bytes;
  append(bytes, static_cast<uint32_t>(count & INT32_MAX), sizeof(int32_t));
  bytes.push_back(sequence_and_flags);
  return bytes;
}

Bytes with_time(Bytes element, Utc time) {
  const CivilTime civil = to_civil(time);
  const unsigned weekday =
      std::chrono::weekday(std::chrono::floor<std::chrono::days>(time)).iso_encoding();
  append(element, (1000 * civil.second) + (civil.nanosecond / 1'000'000), 2);
  for (const int field : {civil.minute, civil.hour, civil.day | static_cast<int>(weekday << 5),
                          civil.month, civil.year % 100}) {
    element.push_back(static_cast<uint8_t>(field));
  }
  return element;
}

}  // namespace sagitta::iec104
