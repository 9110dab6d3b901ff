// Takes results out of the store, a few at a time, so that new ones can be written in between.
#pragma once

#include "host/storage/store/database.hpp"

namespace sagitta {

struct ResultKinds {
  bool intervals = true;
  bool events = true;  // The waveforms that no remaining event refers to go too
  bool waveforms = true;
};

struct DeletedResults {
  int64_t intervals = 0;
  int64_t events = 0;
  int64_t waveforms = 0;

  bool any() const { return intervals + events + waveforms > 0; }
  std::string describe() const;
};

// Deletes the intervals and ended events that lie wholly between two times, and the waveforms that
// were triggered between them. The counts are added to `deleted`, which is right also after an
// error.
void delete_results(Database& store, Utc from, Utc to, ResultKinds kinds, DeletedResults& deleted);

// The free space inside the store's file, which SQLite fills before the file grows.
double reusable_bytes(Database& store);

}  // namespace sagitta
