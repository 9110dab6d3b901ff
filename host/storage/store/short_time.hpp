#pragma once

#include "host/measure/aggregation/short_time.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta {

// Stores the block, unless a stored block overlaps it. The news that led up to it are dropped.
void save_short_time(Database& store, const ShortTimeBlock& block);

// Keeps what the block in progress has gained, and makes blocks of the news from before a time
// that a kill or a full disk has left behind.
void save_short_time_news(Database& store, const ShortTimeBlock& news);
void recover_short_time(Database& store, Utc before = Utc::max());

// The end of the last block that starts before a time.
std::optional<Utc> last_short_time_end(Database& store, Utc before);

// Loads the first block that starts at or after `from` and before `to`, and ends by `limit`.
std::optional<ShortTimeBlock> load_short_time(Database& store, Utc from, Utc to, Utc limit);

}  // namespace sagitta
