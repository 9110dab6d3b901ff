#include "host/analysis/report/fleet/sarfi.hpp"

#include <algorithm>

namespace sagitta::report {

Sarfi sarfi_of(std::span<const Dip> dips) {
  constexpr std::chrono::minutes kMinute(1);
  const Curve& itic = kCurves.front();
  std::vector<Dip> brief;
  std::ranges::copy_if(dips, std::back_inserter(brief),
                       [&](const Dip& dip) { return dip.seconds <= to_seconds(kMinute); });
  Sarfi sarfi;
  for (auto dip = brief.begin(); dip != brief.end();) {
    double lowest = INFINITY;
    bool is_beyond = false;
    for (const Utc end = dip->start + kMinute; dip != brief.end() && dip->start < end; ++dip) {
      lowest = std::min(lowest, dip->percent);
      is_beyond = is_beyond || !itic.tolerates(dip->seconds, dip->percent);
    }
    for (size_t index = 0; index < Sarfi::kThresholds.size(); ++index) {
      sarfi.below.at(index) += lowest < Sarfi::kThresholds.at(index) ? 1 : 0;
    }
    sarfi.beyond_itic += is_beyond ? 1 : 0;
  }
  return sarfi;
}

}  // namespace sagitta::report
