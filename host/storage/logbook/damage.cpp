#include "host/storage/logbook/damage.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "host/base/log.hpp"
#include "host/base/text.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/store/state.hpp"

namespace sagitta {
namespace {

// The state has a line for each report.
constexpr std::string_view kDamageState = "store was damaged";
constexpr size_t kMostLines = 8;

}  // namespace

void report_damage(Database& store, const Damage& damage) try {
  const std::string line = printable(damage.cause + "; " + damage.remedy);
  Transaction transaction(store);
  const std::string known = load_state(store, kDamageState).value_or("");
  std::vector<std::string_view> lines = split(known, '\n');
  if (std::ranges::count(lines, line) > 0) {
    return;
  }
  std::erase(lines, "");
  if (lines.size() >= kMostLines) {
    lines.erase(lines.begin());
  }
  lines.push_back(line);
  Logbook(store).write({Severity::kError, damage.kind, damage.cause, damage.remedy});
  save_state(store, kDamageState, fmt::format("{}", fmt::join(lines, "\n")));
  transaction.commit();
} catch (const DamagedStore&) {
  throw;
} catch (const DatabaseError& error) {
  log_error("{}; that is not in the logbook: {}", damage.cause, error.what());
}

std::optional<std::string> unacknowledged_damage(Database& store) {
  const std::optional<std::string> known = load_state(store, kDamageState);
  if (!known) {
    return std::nullopt;
  }
  return fmt::format("{} (tools/acknowledge ends this alarm)",
                     fmt::join(split(*known, '\n'), "; "));
}

void acknowledge_damage(Database& store) {
  erase_state(store, kDamageState);
}

}  // namespace sagitta
