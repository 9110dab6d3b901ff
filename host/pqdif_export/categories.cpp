#include "host/pqdif_export/categories.hpp"

#include <array>
#include <stdexcept>

#include "host/events/event.hpp"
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

constexpr std::array<Category, 11> kCategories{{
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
}};

}  // namespace

pqdif::Guid disturbance_category(std::string_view type, Duration duration) {
  for (const Category& category : kCategories) {
    if (category.type == type && duration < category.shorter_than) {
      return category.guid;
    }
  }
  throw std::invalid_argument("no PQDIF category for events of type " + std::string(type));
}

}  // namespace sagitta
