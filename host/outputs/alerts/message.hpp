// What is sent for one alert, or as a digest of several.
#pragma once

#include "host/outputs/alerts/settings.hpp"
#include "host/outputs/curl_link.hpp"
#include "host/outputs/instrument_settings.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta::alerts {

class Message {
 public:
  // `alerts` are JSON, the oldest first.
  Message(const std::vector<std::string>& alerts, const Settings& settings);

  std::string webhook_body() const;
  Mail mail(const Rule& rule, Database& store, const Setup& setup) const;

 private:
  std::string sentence() const;
  std::string link() const;
  std::string line_of(const JsonField& alert) const;
  std::string figures_of(const JsonField& event) const;
  Mail::Part report_of(const JsonField& alert, Database& store, const Setup& setup,
                       std::string& text) const;

  const Settings& settings_;
  std::vector<JsonField> alerts_;
  std::vector<Json> listed_;
};

}  // namespace sagitta::alerts
