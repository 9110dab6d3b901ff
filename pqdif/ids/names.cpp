#include "pqdif/ids/names.hpp"

#include <algorithm>

#include "pqdif/ids/ids.hpp"

namespace pqdif {
namespace {

struct NamedGuid {
  const Guid* value;
  const char* name;
};

struct NamedNumber {
  const Guid* tag;
  uint32_t value;
  const char* name;
};

constexpr NamedGuid kGuids[]{
#define PQDIF_TAG(name, text) {&tag::k##name, "tag" #name},
#include "pqdif/ids/tags.inc"
#define PQDIF_GUID(constant, name, text) {&id::k##constant, "ID_" #name},
#include "pqdif/ids/guids.inc"
};

constexpr NamedNumber kNumbers[]{
#define PQDIF_NUMBER(owner, constant, name, value) {&tag::k##owner, value, "ID_" #name},
#include "pqdif/ids/numbers.inc"
};

}  // namespace

std::string name_of(const Guid& identifier) {
  const auto* found = std::ranges::find_if(
      kGuids, [&](const NamedGuid& entry) { return *entry.value == identifier; });
  return found != std::end(kGuids) ? found->name : to_string(identifier);
}

std::string name_of(const Guid& tag, uint32_t value) {
  const auto* found = std::ranges::find_if(kNumbers, [&](const NamedNumber& entry) {
    return entry.value == value && *entry.tag == tag;
  });
  return found != std::end(kNumbers) ? found->name : "";
}

}  // namespace pqdif
