// The GOOSE control blocks, and their data sets.
#include <algorithm>

#include "host/outputs/iec61850/model/model.hpp"

namespace sagitta::iec61850 {
namespace {

// Relays take single attributes, so each state is followed by its quality.
DataSetPlan states_of(const Model& model, std::string name,
                      const std::vector<std::string_view>& nodes) {
  DataSetPlan plan{std::move(name), {}};
  for (const std::string_view wanted : nodes) {
    const Node& node = *std::ranges::find(model.nodes, wanted, &Node::name);
    for (const Object& object : node.objects) {
      if (object.data_class == "SPS" && object.name != "VarStr") {
        plan.members.push_back({&node, "ST", object.name, "stVal"});
        plan.members.push_back({&node, "ST", object.name, "q"});
      }
    }
  }
  return plan;
}

// IEC 61850-8-1, 18.1.1. All are read-only.
std::vector<Attribute> attributes_of(const GoosePlan& plan, const std::string& domain) {
  const auto fixed = [](std::string_view name, Basic type, Constant value) {
    return Attribute{.name = name, .type = type, .constant = std::move(value)};
  };
  const auto number = [&](std::string_view name, Basic type, int value) {
    return fixed(name, type, static_cast<double>(value));
  };
  const GooseLink& link = plan.link;
  return {number("GoEna", Basic::kBoolean, 1),
          fixed("GoID", Basic::kText129, plan.id),
          fixed("DatSet", Basic::kReference, domain + "/LLN0$" + plan.data_set),
          number("ConfRev", Basic::kUint32, GoosePlan::kRevision),
          number("NdsCom", Basic::kBoolean, 0),
          {.name = "DstAddress",
           .type = Basic::kStruct,
           .parts = {fixed("Addr", Basic::kMacAddress, link.destination),
                     number("PRIORITY", Basic::kUint8, link.priority),
                     number("VID", Basic::kUint16, link.vlan),
                     number("APPID", Basic::kUint16, link.appid)}},
          number("MinTime", Basic::kUint32, link.shortest_ms),
          number("MaxTime", Basic::kUint32, link.longest_ms),
          number("FixedOffs", Basic::kBoolean, 0)};
}

}  // namespace

void add_goose_blocks(Model& model, GooseLink link) {
  const auto add = [&](const std::string& subject, const std::vector<std::string_view>& nodes) {
    const DataSetPlan& data_set =
        model.data_sets.emplace_back(states_of(model, "Goose" + subject, nodes));
    GoosePlan plan{"gcb" + subject, data_set.name, model.design.ied_name + subject,
                   data_set.members.size(), link};
    plan.attributes = attributes_of(plan, model.domain());
    model.goose.push_back(std::move(plan));
    ++link.appid;
  };
  add("Events", {"PQA_QVVR1", "PQA_QFVR1"});
  add("Status", {"BinInGGIO1", "LimitsGGIO1"});
}

}  // namespace sagitta::iec61850
