#include "host/formats/pqdif/export/categories.hpp"

#include <algorithm>
#include <array>

#include "pqdif/ids/ids.hpp"

namespace sagitta::pqdif_export {
namespace {

using namespace std::chrono_literals;
namespace id = pqdif::id;

struct Category {
  std::string_view type;
  Duration shorter_than;
  pqdif::Guid guid;
};

// Enel's own categories, which IEEE 1159.3 does not have.
constexpr pqdif::Guid kInrushCurrent = pqdif::guid("0dec995f-2f83-4302-bc62-29674c530b87");
constexpr pqdif::Guid kLowToHighInput = pqdif::guid("01cf23bd-ac40-416b-84c9-1164368fdc0b");
constexpr pqdif::Guid kTimeNoSync = pqdif::guid("59402026-7a96-44d3-b199-669b51a5d0f4");
constexpr pqdif::Guid kStorageFull = pqdif::guid("08a90717-6263-4119-aeb6-1e602d17c813");
constexpr pqdif::Guid kAnomaly = pqdif::guid("79678710-b45e-4936-866e-9f5ab5d04727");
constexpr pqdif::Guid kHighToLowInput = pqdif::guid("89f6b3cf-e2f5-4ac9-a242-afe5535fba4e");

// Terna prints the first group otherwise.
constexpr pqdif::Guid kTernaLowToHighInput = pqdif::guid("1cfe23bd-ac40-416b-84c9-1164368fdc0b");

constexpr std::array<Category, 24> kCategories{{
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
    {kNoSync, Duration::max(), kTimeNoSync},
    {kMemoryFull, Duration::max(), kStorageFull},
    {kVoltageAnomaly, Duration::max(), kAnomaly},
}};

}  // namespace

pqdif::Guid disturbance_category(const Event& event, PqdifProfile profile) {
  if (event.type == kInput) {
    const pqdif::Guid& rising =
        profile == PqdifProfile::kTerna ? kTernaLowToHighInput : kLowToHighInput;
    return event.magnitude > 0 ? rising : kHighToLowInput;
  }
  // The duration is rounded as REST prints it, so that 0.500000 s is not shorter than 500 ms.
  const Duration duration = std::chrono::round<std::chrono::microseconds>(event.end - event.start);
  for (const Category& category : kCategories) {
    if (category.type == event.type && duration < category.shorter_than) {
      return category.guid;
    }
  }
  return id::kDisturb1159None;
}

std::string_view type_of_category(const pqdif::Guid& category) {
  const auto* found = std::ranges::find(kCategories, category, &Category::guid);
  return found != kCategories.end() ? found->type : "";
}

}  // namespace sagitta::pqdif_export
