// How each basic type is called in SCL, and what it is in MMS (IEC 61850-8-1, 8.1).
#pragma once

#include "host/outputs/iec61850/mms/data.hpp"
#include "host/outputs/iec61850/model/model.hpp"

namespace sagitta::iec61850 {

struct BasicType {
  std::string_view name;
  ber::Tag tag;
  int size;  // In bits or characters; negative for the most that it can have
};

constexpr std::array<BasicType, 22> kBasicTypes{{
    {"Struct", mms::kStructure, 0},     {"BOOLEAN", mms::kBoolean, 0},
    {"Enum", mms::kSigned, 8},          {"INT16", mms::kSigned, 16},
    {"INT32", mms::kSigned, 32},        {"INT64", mms::kSigned, 64},
    {"INT8U", mms::kUnsigned, 8},       {"INT16U", mms::kUnsigned, 16},
    {"INT32U", mms::kUnsigned, 32},     {"FLOAT32", mms::kFloat, 32},
    {"Quality", mms::kBitString, -13},  {"Timestamp", mms::kUtcTime, 0},
    {"VisString129", mms::kText, -129}, {"VisString255", mms::kText, -255},
    {"ObjRef", mms::kText, -129},       {"Octet64", mms::kOctets, -64},
    {"Check", mms::kBitString, -2},     {"EntryID", mms::kOctets, 8},
    {"EntryTime", mms::kBinaryTime, 0}, {"OptFlds", mms::kBitString, -10},
    {"TrgOps", mms::kBitString, -6},    {"Octet6", mms::kOctets, 6},
}};

constexpr const BasicType& type_of(Basic basic) {
  return kBasicTypes.at(static_cast<size_t>(basic));
}

static_assert(type_of(Basic::kMacAddress).name == "Octet6");

// The type's description in MMS.
std::string describe(Basic basic);

// A bit string is given as a number. An empty constant gives the type's zero.
std::string encode(Basic basic, const Constant& value);

// The result is empty for a value of another type or out of range, and for floats and times.
std::optional<Constant> decode(Basic basic, const ber::Element& value);

}  // namespace sagitta::iec61850
