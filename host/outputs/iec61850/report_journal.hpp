// Keeps the buffered reports in the store: all of them at a stop, and each minute those that are
// new and that no client has taken.
#pragma once

#include "host/outputs/iec61850/mapping/ied.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta::iec61850 {

class ReportJournal {
 public:
  explicit ReportJournal(Database store) : store_(std::move(store)) {}

  // Gives the first Ied after a start what was saved. With none, or a later one, that is outdated.
  void begin_with(Ied* ied);

  void save_if_due(Ied& ied);
  void save_at_stop(Ied& ied);

 private:
  void save(Ied& ied, ReportBuffer::Extent extent);

  Database store_;
  bool is_first_ = true;
  Duration next_save_{};
  std::optional<size_t> journal_bytes_;  // Since all was last saved; empty if it has to be
  std::string last_piece_;
};

}  // namespace sagitta::iec61850
