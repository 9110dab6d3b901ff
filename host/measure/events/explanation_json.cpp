#include "host/measure/events/explanation_json.hpp"

#include <algorithm>
#include <cfloat>

namespace sagitta {
namespace {

constexpr size_t kLongestList = 1000;

Json rounded(const std::optional<double>& value, int decimals) {
  return value ? Json::rounded(*value, decimals) : Json();
}

std::optional<double> find_number(const JsonField& object, std::string_view key) {
  const std::optional<JsonField> field = object.find(key);
  return field ? std::optional(field->number(-DBL_MAX, DBL_MAX)) : std::nullopt;
}

Json fault_json(const GridFault& fault) {
  return Json::object(
      {{"type", fault.type},
       {"current_a", fault.current_a ? Json::significant(*fault.current_a, 4) : Json()},
       {"clearing_s", rounded(fault.clearing_s, 3)},
       {"distance_km", rounded(fault.distance_km, 3)},
       {"beyond_transformer", fault.is_beyond_transformer}});
}

DipStage read_stage(const JsonField& field) {
  DipStage stage{field.at("kind").text(), find_number(field, "offset_s").value_or(0),
                 find_number(field, "duration_s").value_or(0),
                 find_number(field, "magnitude").value_or(0)};
  std::ranges::transform(field.at("phases").items(kLongestList), std::back_inserter(stage.phases),
                         &JsonField::text);
  return stage;
}

}  // namespace

Json explanation_json(const Explanation& explanation) {
  Json stages = Json::array();
  for (const DipStage& stage : explanation.stages) {
    stages.append(Json::object({{"kind", stage.kind},
                                {"offset_s", Json::rounded(stage.offset_s, 6)},
                                {"duration_s", Json::rounded(stage.duration_s, 6)},
                                {"magnitude", Json::rounded(stage.magnitude, 3)},
                                {"phases", stage.phases}}));
  }
  return Json::object({{"stages", std::move(stages)},
                       {"phase_jump_deg", rounded(explanation.phase_jump_deg, 1)},
                       {"cause", explanation.cause},
                       {"fault", explanation.fault ? fault_json(*explanation.fault) : Json()}});
}

std::string to_stored_text(const std::optional<Explanation>& explanation) {
  return explanation ? explanation_json(*explanation).text() : "";
}

std::optional<Explanation> parse_explanation(std::string_view text) {
  if (text.empty()) {
    return std::nullopt;
  }
  const JsonField root = JsonField::parse(text, "a stored event");
  Explanation explanation{root.at("cause").text(), {}, find_number(root, "phase_jump_deg")};
  std::ranges::transform(root.at("stages").items(kLongestList),
                         std::back_inserter(explanation.stages), read_stage);
  if (const std::optional<JsonField> fault = root.find("fault")) {
    explanation.fault = {fault->at("type").text(), fault->at("beyond_transformer").boolean(),
                         find_number(*fault, "current_a"), find_number(*fault, "clearing_s"),
                         find_number(*fault, "distance_km")};
  }
  return explanation;
}

}  // namespace sagitta
