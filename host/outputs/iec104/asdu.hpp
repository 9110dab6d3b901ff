// The application layer's data units (IEC 60870-5-101, 7), with the field sizes of -104: two bytes
// of cause, two of common address and three of object address.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "host/base/time.hpp"

namespace sagitta::iec104 {

using Bytes = std::vector<uint8_t>;

enum class Type : uint8_t {
  kSinglePoint = 1,        // M_SP_NA_1
  kFloat = 13,             // M_ME_NC_1
  kCounter = 15,           // M_IT_NA_1
  kTimedSinglePoint = 30,  // M_SP_TB_1
  kTimedFloat = 36,        // M_ME_TF_1
  kSingleCommand = 45,     // C_SC_NA_1
  kEndOfInitialisation = 70,
  kInterrogation = 100,
  kCounterInterrogation = 101,
  kRead = 102,
  kClockSynchronisation = 103,
  kTest = 107
};

enum class Cause : uint8_t {
  kCyclic = 1,
  kSpontaneous = 3,
  kInitialised = 4,
  kRequested = 5,
  kActivation = 6,
  kConfirmation = 7,
  kDeactivation = 8,
  kDeactivated = 9,
  kTermination = 10,
  kInterrogated = 20,
  kCountersInterrogated = 37,
  kUnknownType = 44,
  kUnknownCause = 45,
  kUnknownStation = 46,
  kUnknownObject = 47
};

constexpr uint8_t kInvalid = 0x80;  // Bits of a quality descriptor
constexpr uint8_t kNotTopical = 0x40;
constexpr uint16_t kEveryStation = 0xFFFF;
constexpr size_t kLongestAsdu = 249;

struct Object {
  uint32_t address;
  Bytes element;
};

struct Asdu {
  Type type;
  Cause cause;
  std::vector<Object> objects;
  uint16_t station = 0;  // The common address
  uint8_t originator = 0;
  bool is_negative = false;
  bool is_test = false;

  Bytes encode() const;

  // A command has one object, whose element is all that follows its address. Returns nothing if the
  // bytes are too few.
  static std::optional<Asdu> decode_command(std::span<const uint8_t> bytes);
};

// As few units as hold the objects, which are all of one size.
std::vector<Asdu> pack(Type type, Cause cause, const std::vector<Object>& objects);

Bytes float_element(double value, uint8_t quality);
Bytes counter_element(int64_t count, uint8_t sequence_and_flags);

// Appends a CP56Time2a, in UTC.
Bytes with_time(Bytes element, Utc time);

}  // namespace sagitta::iec104
