#include "host/storage/store/setups.hpp"

#include <fmt/core.h>

#include "host/settings/setting_reader.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta {

SetupRow SetupRow::of(const Setup& setup) {
  const Grid& grid = setup.grid;
  return {setup.start,
          setup.config.document,
          std::string(wiring_name(grid.wiring)),
          grid.nominal_voltage,
          grid.nominal_current,
          grid.nominal_frequency,
          static_cast<int64_t>(setup.front_end.connected.to_ulong()),
          setup.is_simulated ? 1 : 0};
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
  return setup;
}

int64_t save_setup(Database& store, const SetupRow& setup) {
  const auto first_row_of = [&](const std::string& sql) -> std::optional<std::pair<int64_t, Utc>> {
    Statement row = store.query(sql, setup.since, setup.config, setup.wiring, setup.nominal_voltage,
                                setup.nominal_current, setup.nominal_frequency, setup.connected,
                                setup.simulated);
    return row.step() ? std::optional(std::pair(row.integer(0), row.time(1))) : std::nullopt;
  };
  Transaction transaction(store);
  auto found = first_row_of(
      "SELECT id, since FROM setups WHERE id = (SELECT max(id) FROM setups)"
      " AND (config, wiring, nominal_voltage, nominal_current, nominal_frequency, connected,"
      " simulated) = (?2, ?3, ?4, ?5, ?6, ?7, ?8)");
  if (!found) {
    found = first_row_of(tables::kSetups.insert() + " RETURNING id, since");
  } else if (setup.since < found->second) {
    store.run(tables::kSetups.update({{"since", "?2"}}) + " WHERE id = ?1", found->first,
              setup.since);
  }
  transaction.commit();
  return found ? found->first : 0;
}

Setup load_setup(Database& store, int64_t id) {
  Statement row =
      store.query(tables::kSetups.select(tables::kSetups.columns) + " WHERE id = ?", id);
  if (!row.step()) {
    throw DamagedRow(fmt::format("the stored settings number {} are missing", id));
  }
  return SetupRow{row.time(0), row.text(1),    row.text(2),    row.real(3),
                  row.real(4), row.integer(5), row.integer(6), row.integer(7)}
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
