#include "host/storage/store/setups.hpp"

#include <fmt/format.h>

#include "host/base/text.hpp"
#include "host/settings/setting_reader.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

// The setup's columns are the first parameters.
template <typename... More>
Statement query_with(Database& store, const std::string& sql, const SetupRow& setup,
                     const More&... more) {
  return store.query(sql, setup.since, setup.config, setup.wiring, setup.nominal_voltage,
                     setup.nominal_current, setup.nominal_frequency, setup.connected,
                     setup.simulated, setup.origin, setup.import_notes, more...);
}

}  // namespace

SetupRow SetupRow::of(const Setup& setup) {
  const Grid& grid = setup.grid;
  return {setup.start,
          setup.config.document,
          std::string(wiring_name(grid.wiring)),
          grid.nominal_voltage,
          grid.nominal_current,
          grid.nominal_frequency,
          static_cast<int64_t>(setup.front_end.connected.to_ulong()),
          setup.is_simulated ? 1 : 0,
          static_cast<int64_t>(setup.origin),
          fmt::format("{}", fmt::join(setup.import_notes, "\n"))};
}

Setup SetupRow::to_setup() const {
  const std::optional<Wiring> known = parse_wiring(wiring);
  if (!known) {
    throw DamagedRow("the stored settings have an unknown wiring");
  }
  Setup setup;
  setup.start = since;
  SettingReader reader(JsonField::parse(config, "stored settings"));
  setup.config = read_config(reader);
  setup.grid = {*known, nominal_voltage, nominal_current, static_cast<int>(nominal_frequency)};
  setup.front_end.connected = connected;
  setup.is_simulated = simulated != 0;
  setup.origin = static_cast<Origin>(origin);
  if (!import_notes.empty()) {
    const std::vector<std::string_view> notes = split(import_notes, '\n');
    setup.import_notes.assign(notes.begin(), notes.end());
  }
  return setup;
}

int64_t save_setup(Database& store, const SetupRow& setup) {
  const auto first_row_of = [&](const std::string& sql) -> std::optional<std::pair<int64_t, Utc>> {
    Statement row = query_with(store, sql, setup);
    return row.step() ? std::optional(std::pair(row.integer(0), row.time(1))) : std::nullopt;
  };
  Transaction transaction(store);
  auto found = first_row_of(
      "SELECT id, since FROM setups WHERE id = (SELECT max(id) FROM setups)"
      " AND (config, wiring, nominal_voltage, nominal_current, nominal_frequency, connected,"
      " simulated, origin, import_notes) = (?2, ?3, ?4, ?5, ?6, ?7, ?8, ?9, ?10)");
  if (!found) {
    found = first_row_of(tables::kSetups.insert() + " RETURNING id, since");
  } else if (setup.since < found->second) {
    store.run(tables::kSetups.update({{"since", "?2"}}) + " WHERE id = ?1", found->first,
              setup.since);
  }
  transaction.commit();
  return found ? found->first : 0;
}

void add_setup(Database& store, const SetupRow& setup) {
  query_with(store, tables::kSetups.insert(), setup).step();
}

void replace_setup(Database& store, int64_t id, const SetupRow& setup) {
  const std::string change = tables::kSetups.update(
      {{"since", "?1"}, {"connected", "?7"}, {"simulated", "?8"}, {"import_notes", "?10"}});
  query_with(store, change + " WHERE id = ?11", setup, id).step();
}

Setup load_setup(Database& store, int64_t id) {
  Statement row =
      store.query(tables::kSetups.select(tables::kSetups.columns) + " WHERE id = ?", id);
  if (!row.step()) {
    throw DamagedRow(fmt::format("the stored settings number {} are missing", id));
  }
  return SetupRow{row.time(0),    row.text(1),    row.text(2),    row.real(3),    row.real(4),
                  row.integer(5), row.integer(6), row.integer(7), row.integer(8), row.text(9)}
      .to_setup();
}

std::vector<int64_t> setups_begun_before(Database& store, Utc time) {
  Statement row =
      store.query("SELECT id FROM setups WHERE since < ? ORDER BY since DESC, id", time);
  std::vector<int64_t> ids;
  while (row.step()) {
    ids.push_back(row.integer(0));
  }
  return ids;
}

}  // namespace sagitta
