#include "host/analysis/report/events/figures.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <complex>
#include <numbers>

#include "host/analysis/report/html/figure.hpp"
#include "host/base/text.hpp"
#include "host/measure/events/sentence.hpp"

namespace sagitta::report {
namespace {

using Channels = std::vector<const Waveform::Channel*>;

constexpr int kWidth = 680;
constexpr size_t kMostStatusRows = 24;

// 1, 2 or 5 times a power of ten, of which `count` steps reach `span`.
double round_step(double span, double count) {
  const double least = std::max(span, 1e-9) / count;
  const double decade = std::pow(10, std::floor(std::log10(least)));
  for (const double factor : {1, 2, 5}) {
    if (factor * decade >= least) {
      return factor * decade;
    }
  }
  return 10 * decade;
}

struct TimeAxis {
  double from_s;
  double to_s;

  double share(double seconds) const {
    return std::clamp((seconds - from_s) / (to_s - from_s), 0.0, 1.0);
  }

  void draw(Figure& figure) const {
    const double step = round_step(to_s - from_s, 8);
    for (double count = std::ceil(from_s / step); count * step <= to_s; ++count) {
      const double seconds = count * step + 0.0;  // No minus sign on 0
      figure.label_below(share(seconds), step < 1 ? fmt::format("{:g} ms", 1000 * seconds)
                                                  : fmt::format("{:g} s", seconds));
    }
  }
};

std::string_view phase_in(std::string_view code) {
  return code.substr(code.find('_') + 1);
}

// Each phase keeps its colour and its dashes in all figures.
std::string class_of(std::string_view code) {
  return fmt::format("phase-{}", to_lower(phase_in(code).substr(0, 1)));
}

std::string key_for(std::string_view code) {
  return fmt::format(R"( <b class="{}">{}</b>)", class_of(code), conductors_of(phase_in(code)));
}

std::string captioned(const std::string& svg, std::string_view caption) {
  return fmt::format("<figure>{}<figcaption>{}</figcaption></figure>\n", svg, caption);
}

// Each column of the figure has the lowest and the highest of its samples, so that no spike is
// lost.
std::string path_of(const Waveform::Channel& channel, const Figure& figure, double top) {
  constexpr size_t kColumns = 620;
  const std::vector<int32_t>& counts = channel.counts;
  std::string path;
  bool is_drawing = false;
  for (size_t column = 0; column < kColumns; ++column) {
    const auto first = counts.begin() + static_cast<ptrdiff_t>(column * counts.size() / kColumns);
    const auto end =
        counts.begin() + static_cast<ptrdiff_t>((column + 1) * counts.size() / kColumns);
    const auto [lowest, highest] = std::minmax_element(first, end);
    if (first == end || *lowest == Waveform::kMissing) {
      is_drawing = is_drawing && first == end;
      continue;
    }
    for (const auto sample : {std::min(lowest, highest), std::max(lowest, highest)}) {
      const double share =
          static_cast<double>(sample - counts.begin()) / static_cast<double>(counts.size());
      fmt::format_to(std::back_inserter(path), "{}{:.1f} {:.1f}",
                     std::exchange(is_drawing, true) ? ' ' : 'M', figure.x(share),
                     figure.y(0.5 + *sample * channel.scale / top / 2));
      if (sample == first || sample + 1 == end) {
        break;  // A column that only rises or falls needs one point
      }
    }
  }
  return path;
}

std::string samples_figure(const Channels& channels, const TimeAxis& axis, std::string_view what) {
  double peak = 0;
  for (const Waveform::Channel* channel : channels) {
    for (const int32_t count : channel->counts) {
      peak = std::max(peak, count != Waveform::kMissing ? std::abs(count * channel->scale) : 0);
    }
  }
  const double step = round_step(peak, 3);
  const int steps = std::max(1, static_cast<int>(std::ceil(peak / step)));
  const bool is_large = step >= 500;
  Figure figure(kWidth, 150);
  for (int level = -steps; level <= steps; ++level) {
    figure.level(0.5 + 0.5 * level / steps,
                 fmt::format("{:g}", level * step / (is_large ? 1000 : 1)));
  }
  axis.draw(figure);
  std::string caption =
      fmt::format("{} in {}{}:", what, is_large ? "k" : "", channels.front()->unit);
  for (const Waveform::Channel* channel : channels) {
    figure.line(class_of(channel->code), path_of(*channel, figure, steps * step));
    caption += key_for(channel->code);
  }
  return captioned(figure.svg(what), caption);
}

std::string status_figure(const std::vector<recording::StatusChannel>& status, Utc trigger,
                          const TimeAxis& axis) {
  const auto share_of = [&](Utc time) {
    return axis.share(to_seconds(time - trigger));
  };
  const auto is_shown = [&](Utc edge) {
    return share_of(edge) > 0 && share_of(edge) < 1;
  };
  std::vector<const recording::StatusChannel*> changing;
  for (const recording::StatusChannel& channel : status) {
    if (std::ranges::any_of(channel.edges, is_shown)) {
      changing.push_back(&channel);
    }
  }
  if (changing.empty()) {
    return "";
  }
  const size_t left_out = changing.size() - std::min(changing.size(), kMostStatusRows);
  changing.resize(changing.size() - left_out);
  const auto rows = static_cast<double>(changing.size());
  Figure figure(kWidth, 38 + 22 * static_cast<int>(changing.size()));
  axis.draw(figure);
  double height = 1;
  for (const recording::StatusChannel* channel : changing) {
    height -= 1 / rows;
    const double y = figure.y(height) - 3;
    figure.level(height + 0.14 / rows, "");
    bool is_on = channel->is_on_at_first;
    double from = 0;
    for (size_t index = 0; index <= channel->edges.size(); ++index, is_on = !is_on) {
      const double to = index < channel->edges.size() ? share_of(channel->edges[index]) : 1;
      if (is_on && to > from) {
        figure.line("on", fmt::format("M{:.1f} {:.1f}H{:.1f}", figure.x(from), y, figure.x(to)));
      }
      from = to;
    }
    const Utc first = *std::ranges::find_if(channel->edges, is_shown);
    figure.add(fmt::format(R"(<text x="{:.1f}" y="{:.1f}">{}, at {:.0f} ms</text>)", figure.x(0),
                           y - 5, escape_html(channel->name), 1000 * to_seconds(first - trigger)));
  }
  return captioned(figure.svg("Status channels"),
                   "The status channels that change, thick while they are on" +
                       (left_out > 0 ? fmt::format("; {} more are left out.", left_out) : "."));
}

// The RMS phasor of one nominal cycle from a sample on. Empty if samples are missing.
std::optional<std::complex<double>> phasor_at(const Waveform& waveform,
                                              const Waveform::Channel& channel, int64_t first) {
  const double cycle = 1 / (waveform.nominal_frequency * to_seconds(waveform.period));
  const int64_t end = first + std::llround(cycle);
  if (first < 0 || end > std::ssize(channel.counts)) {
    return std::nullopt;
  }
  const std::complex<double> step = std::polar(1.0, -2 * std::numbers::pi / cycle);
  std::complex<double> turn = std::pow(step, static_cast<double>(first));
  std::complex<double> sum;
  for (int64_t index = first; index < end; ++index, turn *= step) {
    if (channel.counts[index] == Waveform::kMissing) {
      return std::nullopt;
    }
    sum += turn * static_cast<double>(channel.counts[index]);
  }
  return sum * channel.scale * std::numbers::sqrt2 / static_cast<double>(end - first);
}

// The cycle before ends a cycle and a half ahead of the event's start, which is stamped late.
std::string phasor_figure(const Waveform& waveform, const Channels& channels,
                          std::string_view what) {
  const Duration cycle = from_seconds(1.0 / waveform.nominal_frequency);
  const int64_t during = (waveform.trigger - waveform.start) / waveform.period;
  const int64_t before = during - 5 * cycle / 2 / waveform.period;
  const auto reference = phasor_at(waveform, waveform.channels.front(), before);
  std::vector<std::array<std::complex<double>, 2>> phasors;
  double longest = 0;
  for (const Waveform::Channel* channel : channels) {
    const auto earlier = phasor_at(waveform, *channel, before);
    const auto later = phasor_at(waveform, *channel, during);
    if (!reference || !earlier || !later) {
      return "";
    }
    const std::complex<double> to_reference = std::polar(1.0, -std::arg(*reference));
    phasors.push_back({*earlier * to_reference, *later * to_reference});
    longest = std::max({longest, std::abs(*earlier), std::abs(*later), 1e-9});
  }
  constexpr double kRadius = 62;
  std::string svg =
      fmt::format(R"(<svg viewBox="-70 -70 340 140" role="img" aria-label="{} as phasors">)"
                  R"(<circle class="grid" fill="none" r="{}"/>)",
                  what, kRadius);
  for (size_t index = 0; index < channels.size(); ++index) {
    const std::string kind = class_of(channels[index]->code);
    const auto [earlier, later] = phasors[index];
    for (const auto& [phasor, weight] :
         {std::pair(earlier, "before"), std::pair(later, "during")}) {
      svg += fmt::format(R"(<path class="line {} {}" d="M0 0L{:.1f} {:.1f}"/>)", kind, weight,
                         kRadius * phasor.real() / longest, -kRadius * phasor.imag() / longest);
    }
    svg += fmt::format(R"(<text x="74" y="{}">{}: {} → {} ∠{:.0f}°</text>)",
                       16 * static_cast<int>(index) - 20,
                       conductors_of(phase_in(channels[index]->code)),
                       with_unit(std::abs(earlier), channels[index]->unit),
                       with_unit(std::abs(later), channels[index]->unit),
                       std::round(std::arg(later) * 180 / std::numbers::pi) + 0.0);
  }
  return captioned(svg + "</svg>",
                   fmt::format("{} before the event, pale, and in its first cycle.", what));
}

}  // namespace

std::string waveform_figures(const Waveform& waveform,
                             const std::vector<recording::StatusChannel>& status) {
  const double from_s = to_seconds(waveform.start - waveform.trigger);
  const TimeAxis axis{from_s,
                      from_s + to_seconds(waveform.period) * static_cast<double>(waveform.size())};
  std::string samples;
  std::string phasors;
  for (const auto& [unit, what] : {std::pair("V", "Voltages"), std::pair("A", "Currents")}) {
    Channels channels;
    for (const Waveform::Channel& channel : waveform.channels) {
      if (channel.unit == unit) {
        channels.push_back(&channel);
      }
    }
    if (!channels.empty()) {
      samples += samples_figure(channels, axis, what);
      phasors += phasor_figure(waveform, channels, what);
    }
  }
  return fmt::format(R"({}{}<div class="pair">{}</div>)", samples,
                     status_figure(status, waveform.trigger, axis), phasors);
}

std::string rms_figure(const Event& event, const Setup& setup) {
  TimeAxis axis{0, 0};
  double highest = 100;
  const auto percent_of = [&setup](const Trace& trace, const Trace::Point& point) {
    return 100 * point.value /
           setup.nominal(std::ranges::find(kLaneNames, trace.code, &LaneName::code)->lane);
  };
  for (const Trace& trace : event.traces) {
    for (const Trace::Point& point : trace.points) {
      const double seconds = to_seconds(point.time - event.start);
      axis = {std::min(axis.from_s, seconds), std::max(axis.to_s, seconds)};
      highest = std::max(highest, percent_of(trace, point));
    }
  }
  if (axis.to_s <= axis.from_s) {
    return "";
  }
  const double step = round_step(highest, 7);
  const int steps = static_cast<int>(std::ceil(highest / step));
  Figure figure(kWidth, 150);
  for (int level = 0; level <= steps; ++level) {
    figure.level(1.0 * level / steps, fmt::format("{:g} %", level * step));
  }
  axis.draw(figure);
  std::string caption = "RMS over a cycle, each half cycle, in percent of nominal:";
  for (const Trace& trace : event.traces) {
    std::string path;
    for (const Trace::Point& point : trace.points) {
      path += fmt::format("{}{:.1f} {:.1f}", path.empty() ? 'M' : ' ',
                          figure.x(axis.share(to_seconds(point.time - event.start))),
                          figure.y(percent_of(trace, point) / step / steps));
    }
    figure.line(class_of(trace.code), path);
    caption += key_for(trace.code);
  }
  return captioned(figure.svg("RMS values"), caption);
}

}  // namespace sagitta::report
