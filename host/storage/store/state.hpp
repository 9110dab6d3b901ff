// Small facts that must outlast a restart.
#pragma once

#include <optional>

#include "host/storage/store/database.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta {

inline std::optional<std::string> load_state(Database& store, std::string_view name) {
  Statement row = store.query(tables::kState.select("value") + " WHERE name = ?", name);
  return row.step() ? std::optional(row.text(0)) : std::nullopt;
}

inline void save_state(Database& store, std::string_view name, std::string_view value) {
  if (load_state(store, name) != value) {
    store.run(tables::kState.insert("REPLACE"), name, value);
  }
}

inline void erase_state(Database& store, std::string_view name) {
  store.run("DELETE FROM state WHERE name = ?", name);
}

}  // namespace sagitta
