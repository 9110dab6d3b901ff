#include "host/analysis/report/html/charts.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/analysis/report/html/figure.hpp"

namespace sagitta::report {
namespace {

// The plot spans 5 ms to 100 s, and up to 200 %. What lies outside is drawn on the edge.
double share_of_duration(double seconds) {
  constexpr double kShortest = 0.005;
  return std::clamp(std::log(seconds / kShortest) / std::log(100 / kShortest), 0.0, 1.0);
}

}  // namespace

std::string harmonic_bars(const std::vector<const Finding*>& findings) {
  constexpr double kTop = 1.5;
  Figure figure(680, 170);
  for (const int percent : {0, 50, 100, 150}) {
    figure.level(percent / 100.0 / kTop, fmt::format("{} %", percent),
                 percent == 100 ? "limit" : "grid");
  }
  const double slot = 1.0 / static_cast<double>(findings.size());
  double middle = slot / 2;
  for (const Finding* finding : findings) {
    const int order = finding->rule.first_order;
    if (!std::isnan(finding->value)) {
      const double top = figure.y(std::min(finding->value / finding->limit / kTop, 1.0));
      const double left = figure.x(middle - 0.35 * slot);
      figure.add(
          fmt::format(R"(<rect class="{}" x="{:.1f}" y="{:.1f}" width="{:.1f}" height="{:.1f}">)"
                      "<title>Order {}: {:.3f} % against {:.3g} %</title></rect>",
                      finding->margin() < 0 ? "beyond" : "within", left, top,
                      figure.x(middle + 0.35 * slot) - left, figure.y(0) - top, order,
                      finding->value, finding->limit));
    }
    if (findings.size() < 30 || order % 2 == 1) {
      figure.label_below(middle, std::to_string(order));
    }
    middle += slot;
  }
  return figure.svg("Each harmonic as a share of its limit");
}

std::string ride_through_plot(const Curve& curve, const Disturbances& disturbances) {
  const int top = curve.upper.empty() ? 100 : 160;
  Figure figure(340, 230);
  for (int percent = 0; percent <= top; percent += 20) {
    figure.level(1.0 * percent / top, fmt::format("{} %", percent));
  }
  for (const double seconds : {0.01, 0.1, 1.0, 10.0, 100.0}) {
    figure.label_below(share_of_duration(seconds), fmt::format("{:g} s", seconds));
  }
  for (const std::span<const Step> steps : {curve.lower, curve.upper}) {
    std::string path;
    for (const Step& step : steps) {
      path += path.empty() ? fmt::format("M{:.1f} ", figure.x(0)) : "V";
      path += fmt::format("{:.1f}H{:.1f}", figure.y(step.percent / top),
                          figure.x(share_of_duration(step.up_to_s)));
    }
    figure.add(fmt::format(R"(<path class="limit" d="{}"/>)", path));
  }
  for (const Disturbances::Point& point : disturbances.points) {
    if (point.percent > 100 && curve.upper.empty()) {
      continue;
    }
    const bool is_within = curve.tolerates(point.seconds, point.percent);
    figure.add(fmt::format(R"(<path class="{}" d="M{:.1f} {:.1f}{}">)"
                           "<title>{}: {:.1f} % for {:.3f} s</title></path>",
                           is_within ? "within" : "beyond",
                           figure.x(share_of_duration(std::max(point.seconds, 1e-6))),
                           figure.y(std::min(point.percent / top, 1.0)),
                           is_within ? "m-3 0a3 3 0 1 0 6 0a3 3 0 1 0-6 0" : "m0-4.5 4.5 8h-9z",
                           format_seconds(point.start), point.percent, point.seconds));
  }
  return figure.svg(fmt::format("Dips and swells against the {} curve", curve.name));
}

}  // namespace sagitta::report
