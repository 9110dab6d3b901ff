#include "host/fabric/signal/read_ahead_source.hpp"

#include <sched.h>

#include <utility>

namespace sagitta {
namespace {

constexpr size_t kBlocksInBatch = 200;
constexpr size_t kMostBatches = 8;

}  // namespace

ReadAheadSource::ReadAheadSource(SignalSource& source)
    : source_(source), thread_(std::bind_front(&ReadAheadSource::work, this)) {}

bool ReadAheadSource::read(abi::SampleBlock& block) {
  while (taken_ == current_.count) {
    if (current_.error) {
      std::rethrow_exception(current_.error);
    }
    if (current_.is_last) {
      return false;
    }
    std::unique_lock lock(mutex_);
    changed_.wait(lock, [this] { return !ready_.empty(); });
    spare_.push_back(std::move(current_.blocks));
    current_ = std::move(ready_.front());
    ready_.pop_front();
    taken_ = 0;
    // Waking the reading thread costs more than reading a batch, so it is woken for several at
    // once.
    if (ready_.size() == kMostBatches / 2) {
      changed_.notify_all();
    }
  }
  block = current_.blocks[taken_++];
  return true;
}

void ReadAheadSource::work(const std::stop_token& stop) {
  Blocks room;
  for (bool is_last = false; !is_last && !stop.stop_requested();) {
    Batch batch = read_batch(std::exchange(room, {}));
    is_last = batch.is_last;
    std::unique_lock lock(mutex_);
    ready_.push_back(std::move(batch));
    changed_.notify_all();
    changed_.wait(lock, stop, [this] { return ready_.size() < kMostBatches; });
    if (!spare_.empty()) {
      room = std::move(spare_.back());
      spare_.pop_back();
    }
  }
}

ReadAheadSource::Batch ReadAheadSource::read_batch(Blocks room) {
  Batch batch;
  try {
    batch.blocks = std::move(room);
    batch.blocks.resize(kBlocksInBatch);
    while (batch.count < kBlocksInBatch && source_.read(batch.blocks[batch.count])) {
      ++batch.count;
    }
  } catch (const std::exception&) {
    batch.error = std::current_exception();
  }
  batch.is_last = batch.count < kBlocksInBatch;
  return batch;
}

bool has_a_second_core() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 && CPU_COUNT(&cores) > 1;
}

}  // namespace sagitta
