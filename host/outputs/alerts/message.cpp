#include "host/outputs/alerts/message.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <climits>
#include <sstream>

#include "host/analysis/report/assessment.hpp"
#include "host/analysis/report/report.hpp"
#include "host/base/text.hpp"
#include "host/outputs/alerts/alert.hpp"
#include "host/outputs/alerts/picture.hpp"
#include "host/storage/store/waveforms.hpp"

namespace sagitta::alerts {
namespace {

constexpr size_t kMostLines = 50;
constexpr size_t kMostStandards = 16;
constexpr double kAnyNumber = 1e300;

std::string page_of(const Settings& settings) {
  std::array<char, HOST_NAME_MAX + 1> host{};
  gethostname(host.data(), HOST_NAME_MAX);
  const std::string& given = settings.of<AlertSettings>().page_url;
  return given.empty() ? fmt::format("https://{}", host.data()) : given;
}

// A damaged waveform must not hold the alert back.
std::optional<Picture> picture_of(const JsonField& event, Database& store) try {
  const std::optional<Waveform> waveform = load_waveform(store, event.at("waveform_id").text());
  return waveform ? draw_voltages(*waveform) : std::nullopt;
} catch (const DatabaseError&) {
  return std::nullopt;
}

std::optional<JsonField> deepest_dip_in(const std::vector<JsonField>& alerts) {
  std::optional<JsonField> deepest;
  const auto residual = [](const JsonField& event) {
    return event.at("magnitude").number(-kAnyNumber, kAnyNumber);
  };
  for (const JsonField& alert : alerts) {
    const std::optional<JsonField> event = alert.find("event");
    if (event && event->at("type").text() == kDip &&
        (!deepest || residual(*event) < residual(*deepest))) {
      deepest = event;
    }
  }
  return deepest;
}

}  // namespace

Message::Message(const std::vector<std::string>& alerts, const Settings& settings)
    : settings_(settings) {
  for (const std::string& alert : alerts) {
    alerts_.push_back(JsonField::parse(alert, "a queued alert"));
    listed_.push_back(Json::parse(alert));
  }
}

// "12 alerts: 11 dip, 1 alarm. The deepest: Dip to 40 % ..."
std::string Message::sentence() const {
  if (alerts_.size() == 1) {
    return alerts_.front().at("sentence").text();
  }
  std::map<std::string, int> counts;
  for (const JsonField& alert : alerts_) {
    const std::optional<JsonField> event = alert.find("event");
    ++counts[event ? event->at("type").text() : alert.at("kind").text()];
  }
  std::vector<std::string> parts;
  parts.reserve(counts.size());
  for (const auto& [kind, count] : counts) {
    parts.push_back(fmt::format("{} × {}", count, kind));
  }
  const std::optional<JsonField> deepest = deepest_dip_in(alerts_);
  return fmt::format("{} alerts ({}){}", alerts_.size(), fmt::join(parts, ", "),
                     deepest ? ". The deepest: " + deepest->at("sentence").text() : "");
}

std::string Message::link() const {
  const std::string page = page_of(settings_);
  const JsonField& first = alerts_.front();
  if (const std::optional<JsonField> event = first.find("event")) {
    return alerts_.size() > 1
               ? page + "/#/events"
               : fmt::format("{}/#/event?id={}&start={}", page, event->at("event_id").text(),
                             event->at("start").text());
  }
  return page + (first.at("kind").text() == kReportKind ? "/#/reports" : "/#/logbook");
}

std::string Message::webhook_body() const {
  Json body = Json::object({{"instrument", settings_.config.name},
                            {"sent", format_microseconds(wall_clock())},
                            {"text", settings_.config.name + ": " + sentence()},
                            {"link", link()},
                            {"count", alerts_.size()}});
  if (alerts_.size() == 1) {
    return body.add_members_of(listed_.front()).text();
  }
  return body.add("kind", "digest").add("sentence", sentence()).add("alerts", listed_).text();
}

std::string Message::line_of(const JsonField& alert) const {
  return fmt::format("{}  {}.\n", report::local_time(alert.at("time").time(), settings_.zone),
                     alert.at("sentence").text());
}

std::string Message::figures_of(const JsonField& event) const {
  std::vector<std::string> phases;
  std::ranges::transform(event.at("phases").items(kLaneNames.size()), std::back_inserter(phases),
                         &JsonField::text);
  const Utc start = event.at("start").time();
  return fmt::format("\nType: {}\nStart: {}\nDuration: {:.3f} s{}\nMagnitude: {:.1f}\nPhases: {}\n",
                     event.at("type").text(), settings_.zone.format(start),
                     to_seconds(event.at("end").time() - start),
                     event.at("open").boolean() ? ", and it goes on" : "",
                     event.at("magnitude").number(-kAnyNumber, kAnyNumber),
                     fmt::join(phases, ", "));
}

// Adds the verdicts to `text`.
Mail::Part Message::report_of(const JsonField& alert, Database& store, const Setup& setup,
                              std::string& text) const {
  report::Order order = order_for(settings_);
  order.start = alert.at("start").time();
  order.end = alert.at("time").time();
  const auto written_as = [&](report::Format format) {
    order.format = format;
    std::ostringstream out;
    pour(report::assess(store, setup, order), out);
    return std::move(out).str();
  };
  const JsonField verdicts = JsonField::parse(written_as(report::Format::kJson), "the report");
  for (const JsonField& one : verdicts.at("standards").items(kMostStandards)) {
    text += fmt::format("\n{}: {}. {}\n", one.at("name").text(), one.at("verdict").text(),
                        one.at("reason").text());
  }
  return {"text/html; charset=utf-8", "report-" + format_compact(alert.at("time").time()) + ".html",
          written_as(report::Format::kHtml)};
}

Mail Message::mail(const Rule& rule, Database& store, const Setup& setup) const {
  constexpr size_t kMostReports = 4;
  std::string text =
      settings_.config.name + "\n\n" + (alerts_.size() > 1 ? sentence() + ".\n\n" : "");
  for (const JsonField& alert : std::span(alerts_).first(std::min(alerts_.size(), kMostLines))) {
    text += line_of(alert);
  }
  if (alerts_.size() > kMostLines) {
    text += fmt::format("And {} more.\n", alerts_.size() - kMostLines);
  }
  std::vector<Mail::Part> parts;
  if (const auto event =
          alerts_.size() == 1 ? alerts_.front().find("event") : deepest_dip_in(alerts_)) {
    text += figures_of(*event);
    if (std::optional<Picture> picture = picture_of(*event, store)) {
      text += "\n" + picture->caption + "\n";
      parts.push_back({"image/png", "voltages.png", std::move(picture->png)});
    }
  }
  for (const JsonField& alert : alerts_) {
    if (alert.at("kind").text() == kReportKind && parts.size() < kMostReports) {
      parts.push_back(report_of(alert, store, setup, text));
    }
  }
  parts.insert(parts.begin(), {"text/plain; charset=utf-8", "", text + "\n" + link() + "\n"});
  return {rule.mail_from, rule.mail_to, printable(settings_.config.name + ": " + sentence()),
          wall_clock(), std::move(parts)};
}

}  // namespace sagitta::alerts
