#include "host/storage/store/short_time.hpp"

#include <cstring>

#include "host/base/packing.hpp"
#include "host/storage/store/progress.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

constexpr const char* kNewsPieces = "checkpoint short time 1";
constexpr int64_t kNewsKept = 300;  // There are about 130 in two hours

void insert_block(Database& store, const ShortTimeBlock& block) {
  if (store
          .query("SELECT 1 FROM short_time WHERE start > ? AND start < ? AND end > ?",
                 block.start - ShortTimeBlock::kLength, block.end, block.start)
          .step()) {
    return;
  }
  store.run(tables::kShortTime.insert("IGNORE"), block.start, block.end, block.flagged);
  for (const auto& [code, values] : block.highest) {
    if (values.count() > 0) {
      store.run(tables::kShortTimeValues.insert("IGNORE"), block.start, code, values.count(),
                std::as_bytes(values.kept()));
    }
  }
}

}  // namespace

void save_short_time(Database& store, const ShortTimeBlock& block) {
  Transaction transaction(store);
  insert_block(store, block);
  recover_short_time(store, block.start);
  transaction.commit();
}

void save_short_time_news(Database& store, const ShortTimeBlock& news) {
  save_progress(store, {kNewsPieces, pack_state(news), kNewsKept});
}

void recover_short_time(Database& store, Utc before) {
  std::map<Utc, ShortTimeBlock> blocks;  // By their ticks
  for (const std::string& piece : load_progress(store, kNewsPieces)) {
    if (ShortTimeBlock news; unpack_state(piece, news) && news.start < before) {
      const Utc tick = floor_to(news.start, ShortTimeBlock::kLength);
      blocks.try_emplace(tick, ShortTimeBlock{news.start, news.end}).first->second.merge(news);
    }
  }
  Transaction transaction(store);
  for (const auto& [tick, block] : blocks) {
    insert_block(store, block);
  }
  erase_progress(store, kNewsPieces);
  transaction.commit();
}

std::optional<Utc> last_short_time_end(Database& store, Utc before) {
  Statement row =
      store.query("SELECT end FROM short_time WHERE start < ? ORDER BY start DESC LIMIT 1", before);
  return row.step() ? std::optional(row.time(0)) : std::nullopt;
}

std::optional<ShortTimeBlock> load_short_time(Database& store, Utc from, Utc to, Utc limit) {
  Statement head = store.query(tables::kShortTime.select("start, end, flagged") +
                                   " WHERE start >= ? AND start < ? AND end <= ?"
                                   " ORDER BY start LIMIT 1",
                               from, to, limit);
  if (!head.step()) {
    return std::nullopt;
  }
  ShortTimeBlock block{head.time(0), head.time(1), head.integer(2)};
  Statement row = store.query(
      tables::kShortTimeValues.select("code, count, floats") + " WHERE start = ?", block.start);
  while (row.step()) {
    const std::span<const std::byte> bytes = row.bytes(2);
    std::vector<float> values(bytes.size() / sizeof(float));
    std::memcpy(values.data(), bytes.data(), values.size() * sizeof(float));
    block.highest.try_emplace(row.text(0), ShortTimeBlock::kMostKept)
        .first->second.merge(values, row.integer(1));
  }
  return block;
}

}  // namespace sagitta
