// Many sites side by side. Each is read from its own report, which may have come from afar.
#pragma once

#include "host/analysis/report/fleet/sarfi.hpp"
#include "host/analysis/report/report.hpp"
#include "host/base/json.hpp"

namespace sagitta::report {

// The limit of which a site uses the largest share.
struct WorstMargin {
  std::string standard;
  std::string title;
  std::string unit;
  double value;
  double limit;
};

struct FleetSite {
  std::string source;
  std::string name;
  std::string error{};  // If set, the site gave no report
  Verdict verdict = Verdict::kIncomplete;
  std::string reason{};
  Utc start{};
  Utc end{};
  bool is_simulated = false;
  std::optional<WorstMargin> worst{};
  std::vector<Dip> dips{};
  std::optional<Sarfi> sarfi{};  // Empty if the report lists only its first dips

  // An instrument that has kept the default name is named by its source.
  static FleetSite read(const std::string& source, const JsonField& report);
};

// Dips that overlap in time at two sites or more.
struct SharedDip {
  Utc start;
  std::vector<std::pair<const FleetSite*, Dip>> seen;  // Each site's deepest, the deepest first
};

std::vector<SharedDip> shared_dips(const std::vector<FleetSite>& sites);

}  // namespace sagitta::report
