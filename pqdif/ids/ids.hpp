// The identifiers of IEEE 1159.3 up to version 1.7: tagNameDS is tag::kNameDS, and ID_PHASE_AN is
// id::kPhaseAn.
#pragma once

#include "pqdif/ids/guid.hpp"

namespace pqdif {

namespace tag {
#define PQDIF_TAG(name, text) inline constexpr Guid k##name = guid(text);
#include "pqdif/ids/tags.inc"
#undef PQDIF_TAG
}  // namespace tag

namespace id {
#define PQDIF_GUID(constant, name, text) inline constexpr Guid k##constant = guid(text);
#include "pqdif/ids/guids.inc"
#undef PQDIF_GUID

#define PQDIF_NUMBER(tag, constant, name, value) inline constexpr uint32_t k##constant = value;
#include "pqdif/ids/numbers.inc"
#undef PQDIF_NUMBER
}  // namespace id

}  // namespace pqdif
