#include "app/remote_report.hpp"

#include "host/base/text.hpp"
#include "rest/client/route_client.hpp"

namespace sagitta::app {
namespace {

Json request_for(const report::Order& order) {
  const auto stamp = [](std::optional<Utc> time) {
    return time ? Json(format_microseconds(*time)) : Json();
  };
  std::string standards;
  for (const report::Standard standard : order.standards) {
    standards.append(standards.empty() ? "" : ",").append(report::standard_name(standard));
  }
  Json limits = Json::object();
  for (const auto& [key, limit] : order.terms.limits) {
    limits.add(key, limit ? Json(*limit) : Json("off"));
  }
  // A null counts as absent. An instrument that knows only the usual standards takes no list.
  return Json::object(
      {{"format", order.format == report::Format::kJson ? "json" : "html"},
       {"start", stamp(order.start)},
       {"end", stamp(order.end)},
       {"standard", order.standards == report::Order().standards ? Json() : Json(standards)},
       {"voltage level", order.level ? Json(voltage_level_name(*order.level)) : Json()},
       {"demand current", order.demand_current},
       {"short circuit ratio", order.terms.short_circuit_ratio},
       {"island", order.terms.is_island ? Json(true) : Json()},
       {"report limits", order.terms.limits.empty() ? Json() : limits}});
}

}  // namespace

bool is_url(std::string_view source) {
  const std::string text = to_lower(source);
  return text.starts_with("http://") || text.starts_with("https://");
}

std::string fetch_report(const InstrumentAccess& access, const report::Order& order) {
  return rest::RouteClient(access.url, access.certificate, access.user, access.password())
      .post_for_text("/report", request_for(order).text());
}

}  // namespace sagitta::app
