#include "host/storage/store/progress.hpp"

#include "host/storage/store/tables.hpp"

namespace sagitta {

// The old pieces go first, so that the new one takes their pages.
void save_progress(Database& store, const ProgressPiece& piece) {
  Transaction transaction(store);
  if (piece.most_kept == 1 && load_progress(store, piece.name) == std::vector{piece.content}) {
    return;
  }
  store.run(
      "DELETE FROM progress WHERE number IN"
      " (SELECT number FROM progress WHERE name = ? ORDER BY number DESC LIMIT -1 OFFSET ?)",
      piece.name, piece.most_kept - 1);
  store.run(tables::kProgress.insert(), piece.name, std::as_bytes(std::span(piece.content)));
  transaction.commit();
}

std::vector<std::string> load_progress(Database& store, std::string_view name) {
  Statement row =
      store.query(tables::kProgress.select("content") + " WHERE name = ? ORDER BY number", name);
  std::vector<std::string> pieces;
  while (row.step()) {
    pieces.push_back(row.text(0));
  }
  return pieces;
}

void erase_progress(Database& store, std::string_view pattern) {
  store.run("DELETE FROM progress WHERE name GLOB ?", pattern);
}

}  // namespace sagitta
