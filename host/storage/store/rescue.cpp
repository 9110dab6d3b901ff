#include "host/storage/store/rescue.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <sstream>

#include "host/measure/events/event.hpp"
#include "host/storage/store/state.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

constexpr std::string_view kStatePrefix = "rescue of ";
constexpr size_t kPagesAtOnce = 256;

struct Tree {
  std::string_view table;
  std::string_view copy{};  // An index that holds the table's rows a second time
};

// A row comes after those that it refers to. All intervals depend on the few layouts and setups, so
// those are read from both their copies.
constexpr std::array kTrees{Tree{"sqlite_sequence"},
                            Tree{"layouts"},
                            Tree{"layouts", "sqlite_autoindex_layouts_1"},
                            Tree{"setups"},
                            Tree{"setups", "spare_setups"},
                            Tree{"state"},
                            Tree{"progress"},
                            Tree{"logbook"},
                            Tree{"deliveries"},
                            Tree{"outbox"},
                            Tree{"alerts"},
                            Tree{"waveforms"},
                            Tree{"events"},
                            Tree{"event_phases"},
                            Tree{"event_details"},
                            Tree{"short_time"},
                            Tree{"files"},
                            Tree{"filings"},
                            Tree{"intervals"},
                            Tree{"repeated_intervals"},
                            Tree{"short_time_values"},
                            Tree{"event_traces"},
                            Tree{"waveform_channels"}};

constexpr size_t kIntervalsTree =
    std::ranges::find(kTrees, "intervals", &Tree::table) - kTrees.begin();

constexpr std::array kLargeIndexes{"intervals_by_period", "sqlite_autoindex_intervals_1"};

// The roots are those of a new store, since the migrations make them in one order. That holds also
// if the schema is damaged, and not if the store was vacuumed by hand.
std::map<std::string, uint32_t> find_roots(Database& store, const pages::PageFile& file) {
  std::map<std::string, uint32_t> usual;
  for (Statement row = store.query("SELECT name, rootpage FROM sqlite_schema"); row.step();) {
    usual[row.text(0)] = row.integer(1);
  }
  std::map<std::string, uint32_t> listed;
  int differences = 0;
  for (pages::TreeReader schema(file, 1);
       const std::optional<pages::TreePage> page = schema.next();) {
    for (const pages::RawRow& row : page->rows) {
      const auto* name = row.values.size() > 3 ? std::get_if<std::string>(&row.values[1]) : nullptr;
      const auto* root = name != nullptr ? std::get_if<int64_t>(&row.values[3]) : nullptr;
      if (root != nullptr && usual.contains(*name)) {
        listed[*name] = *root;
        differences += usual[*name] != *root ? 1 : 0;
      }
    }
  }
  // An earlier format lacks some of the trees.
  std::erase_if(usual, [&](const auto& tree) {
    return !listed.contains(tree.first) && !file.is_mapped_as_root(tree.second);
  });
  return differences > 1 ? listed : usual;
}

// Mends what the loss of a row has left behind in the small tables.
void mend_references(Database& store) {
  store.run(
      "DELETE FROM filings WHERE setup NOT IN (SELECT id FROM setups)"
      " OR (kind = 'event' AND id NOT IN (SELECT event_id FROM event_phases))");
  // A file whose row is lost was most likely published, and must not be written a second time.
  store.run(
      "INSERT INTO files (number, setup, start, closed, state)"
      " SELECT file, min(setup), min(start), max(end), 'published' FROM filings"
      " WHERE file IS NOT NULL AND file NOT IN (SELECT number FROM files) GROUP BY file");
  store.run(tables::kEvents.update({{"info", "ltrim(info || ',' || ?1, ',')"}, {"parts", "NULL"}}) +
                " WHERE parts > (SELECT count(*) FROM event_phases WHERE event_id = id)"
                " + (SELECT count(*) FROM event_details WHERE event_id = id)",
            kInfoDamaged);
}

// A waveform is announced only with some of its channels.
void drop_empty_waveforms(Database& store) {
  store.run("DELETE FROM waveforms WHERE id NOT IN (SELECT waveform_id FROM waveform_channels)");
  store.run(tables::kEvents.update({{"waveform_id", "''"}}) +
            " WHERE waveform_id != '' AND waveform_id NOT IN (SELECT id FROM waveforms)");
}

}  // namespace

void Rescue::plan(Database& store, const std::string& file_name) {
  save_state(store, std::string(kStatePrefix) + file_name, "0 0 0 0 0");
}

// The latest comes first, since it may be that of a store that was itself being filled by a rescue.
std::optional<std::string> Rescue::pending_in(Database& store) {
  Statement row = store.query("SELECT name FROM state WHERE name GLOB ? || '*' ORDER BY name DESC",
                              kStatePrefix);
  return row.step() ? std::optional(row.text(0).substr(kStatePrefix.size())) : std::nullopt;
}

Rescue::Rescue(Database& store, const std::filesystem::path& damaged)
    : store_(store),
      state_name_(std::string(kStatePrefix) + damaged.filename().string()),
      file_(damaged),
      roots_(find_roots(store, file_)) {
  std::istringstream(load_state(store, state_name_).value_or("")) >> tree_ >> pages_done_ >>
      tally_.rows >> tally_.faults >> tally_.has_freed_room;
}

void Rescue::save_position() {
  if (tree_ < kTrees.size()) {
    save_state(store_, state_name_,
               fmt::format("{} {} {} {} {:d}", tree_, pages_done_, tally_.rows, tally_.faults,
                           tally_.has_freed_room));
  } else {
    erase_state(store_, state_name_);
  }
}

bool Rescue::allows_other_writers() const {
  return tree_ > kIntervalsTree || (tree_ == kIntervalsTree && pages_done_ > 0);
}

void Rescue::open_tree() {
  const Tree& tree = kTrees.at(tree_);
  const std::string name(tree.copy.empty() ? tree.table : tree.copy);
  const bool order_matters = tree.table == "intervals" || tree.table == "waveforms";
  importer_.emplace(store_, tree.table, name, /*keeps_rowids=*/order_matters);
  pages::TreeReader& reader = reader_.emplace(file_, roots_[name]);
  for (int64_t page = 0; page < pages_done_; ++page) {
    reader.next();
  }
}

void Rescue::finish_tree() {
  reader_.reset();
  importer_.reset();
  pages_done_ = 0;
  if (++tree_ == kIntervalsTree) {
    mend_references(store_);
  } else if (tree_ == kTrees.size()) {
    drop_empty_waveforms(store_);
  }
}

void Rescue::release_indexes() const {
  for (const char* name : kLargeIndexes) {
    const auto root = roots_.find(name);
    for (pages::TreeReader index(file_, root != roots_.end() ? root->second : 0);
         const std::optional<pages::TreePage> page = index.next();) {
      // A wrong pointer may lead into a table, whose rows have rowids.
      if (page->is_leaf && !page->rows.empty() && !page->rows.front().rowid) {
        file_.release(std::array{page->number});
      }
    }
  }
}

bool Rescue::copy_more(bool is_room_short) {
  if (tree_ >= kTrees.size()) {
    erase_state(store_, state_name_);
    return false;
  }
  if (is_room_short && !std::exchange(tally_.has_freed_room, true)) {
    release_indexes();
  }
  const Tree& tree = kTrees.at(tree_);
  const bool begins_intervals = tree_ == kIntervalsTree && pages_done_ == 0;
  // A filing whose file is lost is kept, and mended later.
  store_.run(tree.table == "filings" ? "PRAGMA foreign_keys = OFF" : "PRAGMA foreign_keys = ON");
  Transaction transaction(store_);
  if (!reader_) {
    open_tree();
  }
  std::vector<uint32_t> copied_pages;
  for (size_t pages_read = 0; reader_ && importer_ && pages_read < kPagesAtOnce; ++pages_read) {
    const std::optional<pages::TreePage> page = reader_->next();
    if (!page) {
      finish_tree();
      break;
    }
    ++pages_done_;
    int64_t added = 0;
    for (const pages::RawRow& row : page->rows) {
      if (importer_->add(row)) {
        ++added;
        pages_read += row.overflow_pages.size();
        std::ranges::copy(row.overflow_pages, std::back_inserter(copied_pages));
      }
    }
    if (page->is_leaf && added > 0) {
      copied_pages.push_back(page->number);
    }
    tally_.rows += added;
    tally_.faults += tree.copy.empty() ? page->faults + std::ssize(page->rows) - added : 0;
  }
  if (begins_intervals) {
    // Intervals keep their rowids, which give the order of storing. New ones get higher ones still.
    store_.run(
        "UPDATE intervals SET rowid = rowid + (1 << 32)"
        " WHERE rowid = (SELECT max(rowid) FROM intervals)");
  }
  save_position();
  transaction.commit();
  if (is_room_short) {
    file_.release(copied_pages);
  }
  return tree_ < kTrees.size();
}

}  // namespace sagitta
