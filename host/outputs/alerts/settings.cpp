#include "host/outputs/alerts/settings.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/base/crypto/crypto.hpp"
#include "host/base/text.hpp"
#include "host/settings/fields.hpp"

namespace sagitta::alerts {
namespace {

constexpr size_t kMostRules = 16;
constexpr size_t kMostRecipients = 20;

std::string_view authority_of(std::string_view url) {
  const std::string_view rest = url.substr(url.find("://") + 3);
  return rest.substr(0, rest.find_first_of("/?#"));
}

// Returns the scheme.
std::string check_url(const JsonField& field, std::string& url,
                      const std::vector<std::string>& schemes) {
  url = std::string(trim(url));
  const size_t end = url.find("://");
  std::string scheme = to_lower(url.substr(0, end));
  if (end == std::string::npos || std::ranges::count(schemes, scheme) == 0) {
    field.fail(fmt::format("must begin with one of {}://", fmt::join(schemes, "://, ")));
  }
  if (authority_of(url).find('@') != std::string_view::npos) {
    field.fail(R"(must not hold credentials; give "username" and "password")");
  }
  if (authority_of(url).empty() || url.find_first_of(" #\"\\<>") != std::string::npos) {
    field.fail("expected a host and maybe a path, without spaces");
  }
  return scheme;
}

std::string read_address(const JsonField& field) {
  std::string address(trim(field.text()));
  const auto is_plain = [](unsigned char c) {
    return c > ' ' && c <= '~' &&
           std::string_view("<>(),;:\\\"[]").find(static_cast<char>(c)) == std::string_view::npos;
  };
  if (std::ranges::count(address, '@') != 1 || address.front() == '@' || address.back() == '@' ||
      !std::ranges::all_of(address, is_plain)) {
    field.fail("expected one plain address, such as name@example.org");
  }
  return address;
}

void read_choice_of_events(SettingReader& reader, Rule& rule) {
  std::vector<std::string_view> kinds(kGridTypes.begin(), kGridTypes.end());
  kinds.insert(kinds.end(), kSystemTypes.begin(), kSystemTypes.end());
  kinds.insert(kinds.end(), {kInput, kAlarm});
  const auto items = reader.read_items(
      {.key = "events",
       .help = "The types of event that are told. `alarm` is the instrument's own.",
       .choices = {kinds.begin(), kinds.end()},
       .default_rule = "`dip`, `swell`, `interruption` and `alarm`",
       .most_items = kinds.size(),
       .takes_one_item = true,
       .type = SettingType::kChoice});
  if (!items) {
    rule.kinds = {std::string(kDip), std::string(kSwell), std::string(kInterruption), kAlarm};
  }
  for (const JsonField& item : items.value_or(std::vector<JsonField>())) {
    rule.kinds.insert(read_word(item, kinds));
  }
  reader.read(rule.below_percent,
              {.key = "below percent",
               .help = "A dip is told only if its residual voltage is below this.",
               .unit = "%",
               .range = Range{0, 100}});
  reader.read(rule.lasting_s, {.key = "lasting s",
                               .help = "An event is told only if it lasts at least this long.",
                               .unit = "s",
                               .range = Range{0, 86400}});
}

void read_mail(SettingReader& reader, Rule& rule) {
  if (const auto sender =
          reader.read(rule.mail_from, line_setting("mail from", "For mail: the sender."))) {
    rule.mail_from = read_address(*sender);
  }
  const auto recipients = reader.read_items({.key = "mail to",
                                             .help = "For mail: the recipients.",
                                             .most_items = kMostRecipients,
                                             .takes_one_item = true,
                                             .type = SettingType::kLine});
  std::ranges::transform(recipients.value_or(std::vector<JsonField>()),
                         std::back_inserter(rule.mail_to), read_address);
  reader.read(rule.encrypts, {.key = "encryption", .help = "Whether `smtp` must start TLS."});
  reader.read(
      rule.wants_weekly_report,
      {.key = "weekly report", .help = "For mail: sends the last week's report each Monday."});
  reader.require_if(rule.is_mail, "mail from");
  reader.refuse_if(rule.is_mail && rule.mail_to.empty(), R"("mail to" is missing)");
  reader.refuse_if(!rule.is_mail && (rule.wants_weekly_report || !rule.mail_to.empty()),
                   R"("mail to" and "weekly report" take smtp:// or smtps://)");
}

void read_rule(SettingReader& reader, Rule& rule) {
  Setting url =
      line_setting("url", "A webhook by `https` or `http`, or a mail server by `smtp` or `smtps`.");
  url.is_required = url.names_peer = true;
  if (const auto field = reader.read(rule.url, url)) {
    rule.is_mail =
        check_url(*field, rule.url, {"https", "http", "smtp", "smtps"}).starts_with("smtp");
  }
  read_choice_of_events(reader, rule);
  reader.read(rule.sealed_secret, {.key = "secret",
                                   .help = "The key with which a webhook's body is signed.",
                                   .is_secret = true});
  read_mail(reader, rule);
  read_login(reader, rule);
}

}  // namespace

bool Rule::chooses(const Event& event) const {
  return kinds.contains(event.type) && event.end - event.start >= from_seconds(lasting_s) &&
         (event.type != kDip || event.magnitude < below_percent);
}

std::string Rule::destination() const {
  return to_base64(sha256(fmt::format("{} {}", url, fmt::join(mail_to, " "))));
}

std::string Rule::label() const {
  return is_mail ? fmt::format("{} by {}", fmt::join(mail_to, ", "), authority_of(url))
                 : std::string(authority_of(url));
}

AlertSettings read_alert_settings(SettingReader& reader) {
  reader.begin_group({.name = "Alerts"});
  AlertSettings settings;
  settings.rules = reader.read_objects(
      {.key = "alerts",
       .help = "Who is told of which events. An upload replaces the whole list.",
       .most_items = kMostRules},
      Rule(), read_rule);
  Setting page = line_setting(
      "page url", "Where people reach this instrument's page, for the links in alerts.");
  page.default_rule = "`https://` and the computer's name";
  if (const auto field = reader.read(settings.page_url, page)) {
    check_url(*field, settings.page_url, {"https", "http"});
    settings.page_url.erase(settings.page_url.find_last_not_of('/') + 1);
  }
  return settings;
}

}  // namespace sagitta::alerts
