#include "host/outputs/iec61850/model/model.hpp"

#include <algorithm>

namespace sagitta::iec61850 {
namespace {

// The objects that have values, but for spectra, in the nodes whose names begin in one of these
// ways.
DataSetPlan gather(const Model& model, std::string name,
                   const std::vector<std::string_view>& beginnings) {
  DataSetPlan plan{std::move(name), {}};
  for (const Node& node : model.nodes) {
    const auto begins = [&](std::string_view start) {
      return node.name().starts_with(start);
    };
    if (std::ranges::none_of(beginnings, begins)) {
      continue;
    }
    for (const Object& object : node.objects) {
      const Object& leaf = object.objects.empty() ? object : object.objects.front();
      const auto quality = std::ranges::find(leaf.attributes, Role::kQuality, &Attribute::role);
      if (quality != leaf.attributes.end() && leaf.count == 0 && object.name != "Beh") {
        plan.members.push_back({&node, quality->constraint, object.name});
      }
    }
  }
  return plan;
}

}  // namespace

Model::Model(Design wanted) : design(std::move(wanted)) {
  add_system_nodes(*this);
  add_measurement_nodes(*this);
  add_status_nodes(*this);
  data_sets = {gather(*this, "Measurements", {"PQA0", "PQA4"}),
               gather(*this, "TenMinutes", {"PQA2", "PQA3"}),
               gather(*this, "Energy", {"MMT", "TOU", "LpPrev"}), gather(*this, "Events", {"PQA_"}),
               gather(*this, "Status", {"LLN0", "Bin", "Grp", "Ind", "Limits"})};
  reports = {{"Measurements", false}, {"Energy", false}, {"Events", false},
             {"TenMinutes", true},    {"Events", true},  {"Status", true}};
  if (design.goose) {
    add_goose_blocks(*this, *design.goose);
  }
}

}  // namespace sagitta::iec61850
