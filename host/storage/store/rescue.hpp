// Copies all that can be read of a damaged store into the new one. The small tables come first, and
// the bulk of the results can follow while the instrument measures. How far a rescue has come is
// kept in the new store, so it goes on after a restart.
#pragma once

#include "host/storage/store/row_importer.hpp"

namespace sagitta {

class Rescue {
 public:
  // Enters a rescue from the file of this name in damaged/.
  static void plan(Database& store, const std::string& file_name);

  // The file of a rescue that is not finished, if there is one.
  static std::optional<std::string> pending_in(Database& store);

  Rescue(Database& store, const std::filesystem::path& damaged);

  // Until this is true nothing else may write to the store, whose numbers could collide.
  bool allows_other_writers() const;

  // Copies about a megabyte, and returns false once the rescue is finished. If room is short, what
  // was copied is freed in the damaged file.
  bool copy_more(bool is_room_short);

  struct Tally {
    int64_t rows = 0;
    int64_t faults = 0;  // Rows and pages that could not be read
    bool has_freed_room = false;
  };

  const Tally& tally() const { return tally_; }

 private:
  void open_tree();
  void finish_tree();
  void release_indexes() const;
  void save_position();

  Database& store_;
  std::string state_name_;
  pages::PageFile file_;
  std::map<std::string, uint32_t> roots_;
  size_t tree_ = 0;  // In the order of copying
  int64_t pages_done_ = 0;
  Tally tally_;
  std::optional<pages::TreeReader> reader_;
  std::optional<RowImporter> importer_;
};

}  // namespace sagitta
