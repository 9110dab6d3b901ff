// The alerts that have yet to be delivered. They lie in the store, so they outlast a restart.
#pragma once

#include <map>

#include "host/base/json_value.hpp"
#include "host/storage/store/database.hpp"

namespace sagitta::alerts {

constexpr int64_t kMostQueued = 10'000;  // For each destination

// Returns false if the oldest alert had to make room.
bool enqueue(Database& store, const std::string& destination, const Json& alert);
int64_t count_queued(Database& store, const std::string& destination);

// The sender's view of the queue. The alarm that the store fails must get out too, so what cannot
// be written or erased there is remembered in memory.
class Queue {
 public:
  struct Batch {
    std::vector<std::string> alerts;  // As JSON, the oldest first
    int64_t last_number = 0;          // Of those from the store
    size_t from_memory = 0;
  };

  explicit Queue(Database store) : store_(std::move(store)) {}

  void add(const std::string& destination, const Json& alert);
  int64_t count(const std::string& destination);
  Batch oldest(const std::string& destination, int64_t most);
  void remove(const std::string& destination, const Batch& batch);

  // Drops the alerts of all other destinations, and returns how many they were.
  int64_t keep_only(const std::vector<std::string>& destinations);

  Database& store() { return store_; }

 private:
  Database store_;
  std::map<std::string, std::vector<std::string>> unsaved_;
  std::map<std::string, int64_t> delivered_;  // The last number
};

}  // namespace sagitta::alerts
