// Records which PQDIF file each result belongs to. A result is entered in the transaction that
// stores it, and assigned to a file in one further transaction, so it ends up in exactly one file
// whenever the program stops.
#pragma once

#include <vector>

#include "host/measure/aggregation/interval.hpp"
#include "host/measure/events/event.hpp"
#include "host/measure/events/waveform.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta {

// A file of this many results stays under PQDIF's 2 GiB, even if all are the longest waveforms.
constexpr int64_t kMostResultsInFile = 400;

constexpr bool is_filed(Period period) {
  return period == Period::k10Minutes || period == Period::k2Hours;
}

// A result that already is in a file stays there.
void enter_for_filing(Database& store, const Interval& interval, int64_t setup);
void enter_for_filing(Database& store, const Event& event, int64_t setup);
void enter_for_filing(Database& store, const Waveform& waveform, int64_t setup);

// The setup that a waveform was entered with. One from before store format 3 has none.
std::optional<int64_t> setup_of_waveform(Database& store, std::string_view id);

struct Closing {
  // Results that ended after this time wait for the next file, unless `everything` is set.
  Utc time;
  bool everything = false;  // Set when nothing more will be measured for now
  bool open_events = false;
};

// Assigns the results that are due to new files: one for each setup, or more if there are many
// results. Returns whether any were due.
bool close_files(Database& store, const Closing& closing);

struct ClosedFile {
  int64_t number;
  int64_t setup;
  Utc start;  // The start of the file's earliest result
  Utc closed;
  bool is_written;
};

// "North-20-kV_20260101T000000Z_000001.pqd": safe on any system, and unique in a fleet.
std::string file_name_of(const ClosedFile& file, std::string_view station);

// The first file with a number above `after` that is not yet published.
std::optional<ClosedFile> next_pending_file(Database& store, int64_t after);

struct KnownFile {
  int64_t number;
  Utc closed;
  std::optional<uint32_t> checksum;  // A file from before store format 6 has none
};

// The file of this name in rec/, or nothing if the store does not know it.
std::optional<KnownFile> find_file(Database& store, std::string_view name);

void mark_written(Database& store, int64_t file, uint32_t checksum);
void mark_published(Database& store, int64_t file);
void write_again(Database& store, int64_t file);

// A name that the store does not know is ignored.
void mark_pushed(Database& store, std::string_view name, Utc time);
void mark_deleted(Database& store, std::string_view name, Utc time);

// The results in one file. Each list is in the order of time.
struct FileContents {
  struct Occurrence {
    bool is_waveform;  // False for an event
    std::string id;
  };

  std::map<Period, std::vector<std::pair<Utc, Utc>>> intervals;
  std::vector<Occurrence> occurrences;
};

FileContents contents_of(Database& store, int64_t file);

}  // namespace sagitta
