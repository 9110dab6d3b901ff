#include <nlohmann/json.hpp>

#include "host/base/version.hpp"
#include "sim/conformance/report.hpp"

namespace sagitta::conformance {
namespace {

// What is not finite becomes null.
using Json = nlohmann::ordered_json;

Json describe(const Check& check) {
  const Measurand& measurand = *check.measurand;
  return {{"quantity", measurand.name}, {"clause", measurand.clause}, {"name", check.name},
          {"unit", measurand.unit},     {"expected", check.expected}, {"measured", check.measured},
          {"limit", check.limit},       {"share", check.share()},     {"passed", check.passed()}};
}

Json describe(const Test& test) {
  Json checks;
  for (const Check& check : test.checks) {
    checks.push_back(describe(check));
  }
  return {{"id", test.id},
          {"stimulus", test.stimulus},
          {"stimulus_unconfirmed", test.unconfirmed},
          {"passed", passed({&test, 1})},
          {"scenario", Json::parse(test.scenario)},
          {"config", Json::parse(test.config)},
          {"checks", checks}};
}

Json describe(const Tally& row) {
  const Measurand& measurand = *row.worst->measurand;
  return {{"quantity", measurand.name}, {"limit_unconfirmed", measurand.unconfirmed},
          {"checks", row.checks},       {"failed", row.failures},
          {"aim", measurand.aim},       {"beyond_aim", row.beyond_aim},
          {"worst_test", row.test->id}, {"worst", describe(*row.worst)}};
}

}  // namespace

void write_json(const Report& report, std::ostream& out) {
  Json head{{"format", 1},
            {"version", kProgramVersion},
            {"time", format_seconds(report.time)},
            {"fabric", report.fabric},
            {"selection", report.selection},
            {"injected_fault", report.fault.empty() ? Json() : Json(report.fault)},
            {"scope", kScope},
            {"passed", passed(report.tests)}};
  for (const Tally& row : tally(report.tests)) {
    head["summary"].push_back(describe(row));
  }
  // A line for each test, so that the whole is never in memory and two reports can be compared.
  std::string text = head.dump(-1, ' ', /*ensure_ascii=*/false, Json::error_handler_t::replace);
  text.pop_back();
  out << text << R"(,"tests":[)";
  for (const Test& test : report.tests) {
    out << (&test == report.tests.data() ? "\n" : ",\n") << describe(test);
  }
  out << "]}\n";
}

}  // namespace sagitta::conformance
