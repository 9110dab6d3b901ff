#include "host/pqdif_export/categories.hpp"

#include <array>

#include "pqdif/ids.hpp"

namespace sagitta {
namespace {

using namespace std::chrono_literals;
namespace id = pqdif::id;

struct Category {
  std::string_view type;
  Duration shorter_than;
  pqdif::Guid guid;
};

// Enel's own, which IEEE 1159.3 does not have.
constexpr pqdif::Guid kInrushCurrent = pqdif::guid("0dec995f-2f83-4302-bc62-29674c530b87");
constexpr pqdif::Guid kLowToHighInput = pqdif::guid("01cf23bd-ac40-416b-84c9-1164368fdc0b");
constexpr pqdif::Guid kHighToLowInput = pqdif::guid("89f6b3cf-e2f5-4ac9-a242-afe5535fba4e");

constexpr std::array<Category, 21> kCategories{{
    {kDip, 500ms, id::kDisturb1159ShortdurInstantSag},
    {kDip, 3s, id::kDisturb1159ShortdurMomentSag},
    {kDip, 60s, id::kDisturb1159ShortdurTempSag},
    {kDip, Duration::max(), id::kDisturb1159LongdurSag},
    {kSwell, 500ms, id::kDisturb1159ShortdurInstantSwell},
    {kSwell, 3s, id::kDisturb1159ShortdurMomentSwell},
    {kSwell, 60s, id::kDisturb1159ShortdurTempSwell},
    {kSwell, Duration::max(), id::kDisturb1159LongdurSwell},
    {kInterruption, 3s, id::kDisturb1159ShortdurMomentInterrupt},
    {kInterruption, 60s, id::kDisturb1159ShortdurTempInterrupt},
    {kInterruption, Duration::max(), id::kDisturb1159LongdurInterrupt},
    {kRvc, Duration::max(), id::kDisturb1159Shortdur},
    {kTransient, Duration::max(), id::kDisturb1159Transient},
    {kOverfrequency, Duration::max(), id::kDisturb1159Powerfreqvariation},
    {kUnderfrequency, Duration::max(), id::kDisturb1159Powerfreqvariation},
    {kOverUnbalance, Duration::max(), id::kDisturb1159Imbalance},
    {kOverPst, Duration::max(), id::kDisturb1159Voltagefluctuation},
    {kOverPlt, Duration::max(), id::kDisturb1159Voltagefluctuation},
    {kOverThd, Duration::max(), id::kDisturb1159WavedistortHarmonic},
    {kSignalling, Duration::max(), id::kDisturb1159WavedistortInterharmonic},
    {kInrush, Duration::max(), kInrushCurrent},
}};

}  // namespace

pqdif::Guid disturbance_category(const Event& event) {
  if (event.type == kInput) {
    return event.magnitude > 0 ? kLowToHighInput : kHighToLowInput;
  }
  for (const Category& category : kCategories) {
    if (category.type == event.type && event.end - event.start < category.shorter_than) {
      return category.guid;
    }
  }
  return id::kDisturb1159None;
}

}  // namespace sagitta
