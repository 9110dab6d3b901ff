#include "host/storage/logbook/entry_sentence.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/base/text.hpp"

namespace sagitta {
namespace {

constexpr std::string_view kArrow = " -> ";

struct Wording {
  std::string_view kind;
  std::string_view pattern;  // A name with a capital begins a sentence
};

// It suits the kinds that are a subject and its verb, such as "fabric failed".
constexpr std::string_view kUsualPattern = "The {kind}: {cause}. {Effect}.";

constexpr Wording kWordings[]{
    {"start", "Measurement started with the {cause}."},
    {"stop", "Measurement stopped: {cause}."},
    {"unclean stop", "{Cause}. {Effect}."},
    {"signal ended", "{Cause}. The instrument goes on serving its results."},
    {"history simulated", "{Cause}, so {effect}."},
    {"imported", "{Who} imported {cause}: {effect}."},
    {"login", "{Who} logged in {cause}, and was {effect}."},
    {"login failed", "A login with {cause} was {effect}."},
    {"user changed", "{Who} {cause}."},
    {"certificate made", "A certificate was made: {cause}. {Effect}."},
    {"certificate changed", "{Who} changed the certificate: {cause}. {Effect}."},
    {"configuration changed", "{Who} changed the setting {cause}. It is {effect}."},
    {"configuration converted", "{Cause}."},
    {"configuration reloaded", "{Who} had the configuration read again."},
    {"configuration refused", "The configuration was refused: {cause}. {Effect}."},
    {"configuration not saved", "The configuration could not be saved: {cause}. {Effect}."},
    {"network confirmed", "{Who} confirmed the new network settings, so they are kept."},
    {"network rolled back", "The network was rolled back, since {cause}. {Effect}."},
    {"reboot", "{Who} asked for a reboot. {Effect}."},
    {"recycle", "{Who} asked for a restart. {Effect}."},
    {"time set", "{Who} set the time: {effect}."},
    {"time reference", "{Cause}."},
    {"clock stepped", "The clock was stepped: {cause}. {Effect}."},
    {"fabric started", "The fabric started, and {cause}."},
    {"source started", "The source started: {cause}. The instrument is {effect}."},
    {"source in doubt", "The source is in doubt: {cause}. Measurement goes on."},
    {"self-test", "In the self-test, {cause}."},
    {"manual trigger", "{Who} had a waveform recorded."},
    {"energy reset", "{Who} reset the energy. {Effect}."},
    {"extremes reset", "{Who} reset the extremes. {Effect}."},
    {"output operated", "At the command of {user}, {effect}."},
    {"acknowledged", "{Who} acknowledged that {cause}. {Effect}."},
    {"backup", "{Who} took a backup. {Effect}."},
    {"restored", "{Who} restored {cause}. {Effect}."},
    {"data lost", "Data were lost: {cause}. {Effect}."},
    {"data deleted", "{Who} deleted data of the type {cause}. {Effect}."},
    {"old data deleted", "Old data were deleted, since {cause}. {Effect}."},
    {"files deleted", "{Who} deleted files: {cause}. {Effect}."},
    {"file deleted", "A file was deleted, since {cause}. {Effect}."},
    {"file damaged", "A file is damaged: {cause}. {Effect}."},
    {"counters damaged", "The energy counters are damaged: {cause}. {Effect}."},
    {"extremes damaged", "The extremes are damaged: {cause}. {Effect}."},
    {"store rescued", "The store was rescued: {cause}. {Effect}."},
    {"storage full", "The storage is full: {cause}. {Effect}."},
    {"storage free", "{Cause}, so {effect}."},
    {"recording gap", "The continuous recording has a gap: {cause}. {Effect}."},
    {"unfinished events", "Of the events, {cause}. {Effect}."},
    {"push", "The instrument pushed {cause}. The centre {effect}."},
    {"push requested", "{Who} asked for a push. {Effect}."},
    {"alert test", "{Who} asked for a test of the alerts. {Effect}."},
    {"alerts dropped", "Alerts were dropped, since {cause}. {Effect}."},
    {"alerts resumed", "Alerts reach {cause} again. {Effect}."},
    {"mqtt connected", "The broker {cause} is connected. {Effect}."},
    {"mqtt failed", "The MQTT broker cannot be reached at {cause}. {Effect}."},
    {"iec104 overflow", "The buffer of IEC 104 has overflowed, since {cause}. {Effect}."},
    {"iec104 refused", "A centre of IEC 104 was refused: {cause}."},
    {"update received", "{Who} sent an update to {cause}. {Effect}."},
    {"update installed", "The update to {cause} is installed. {Effect}."},
    {"update on trial", "{Cause}, and is on trial. {Effect}."},
    {"update kept", "The update is kept, since {cause}. {Effect}."},
    {"update refused", "An update was refused: {cause}. {Effect}."},
    {"update unhealthy", "The update is not healthy: {cause}. {Effect}."},
};

// A setting's change is written as `"key": old -> new`.
std::string setting_in_words(std::string change) {
  const size_t arrow = change.find(kArrow);
  const size_t colon = change.find("\": ");
  if (arrow != std::string::npos && colon < arrow) {
    change.replace(arrow, kArrow.size(), " to ");
    change.replace(colon + 1, 2, " from ");
  }
  return change;
}

// An account's change is written as `"name": role old -> new`, with "none" where there is no user.
std::string account_in_words(const std::string& change) {
  constexpr std::string_view kRole = ": role ";
  const size_t role = change.rfind(kRole);
  const size_t arrow = change.rfind(kArrow);
  if (arrow == std::string::npos || role > arrow) {
    return "changed the account " + change;
  }
  const std::string name = change.substr(0, role);
  const std::string before = change.substr(role + kRole.size(), arrow - role - kRole.size());
  const std::string rest = change.substr(arrow + kArrow.size());
  const std::string after = rest.substr(0, rest.find(','));
  if (before == "none") {
    return fmt::format("added the account {} with the role {}", name, after);
  }
  if (after == "none") {
    return fmt::format("removed the account {}, which had the role {}", name, before);
  }
  const bool has_new_password = rest != after;
  if (has_new_password && before == after) {
    return fmt::format("changed the password of {}", name);
  }
  return fmt::format("changed the role of {} from {} to {}{}", name, before, after,
                     has_new_password ? ", and its password" : "");
}

std::string cause_in_words(const LogEntry& entry) {
  if (entry.kind == "user changed") {
    return account_in_words(entry.cause);
  }
  return entry.kind == "configuration changed" ? setting_in_words(entry.cause) : entry.cause;
}

}  // namespace

std::string sentence_of(const LogEntry& entry) {
  const Wording* wording = std::ranges::find(kWordings, entry.kind, &Wording::kind);
  const std::string cause = cause_in_words(entry);
  return fmt::format(
      fmt::runtime(wording != std::end(kWordings) ? wording->pattern : kUsualPattern),
      fmt::arg("kind", entry.kind), fmt::arg("cause", cause),
      fmt::arg("Cause", with_capital(cause)), fmt::arg("effect", entry.effect),
      fmt::arg("Effect", with_capital(entry.effect)), fmt::arg("user", entry.user),
      fmt::arg("Who", entry.user.empty() ? "The instrument" : "The user " + entry.user));
}

}  // namespace sagitta
