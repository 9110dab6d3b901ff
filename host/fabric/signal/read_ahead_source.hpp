#pragma once

#include <condition_variable>
#include <deque>
#include <exception>
#include <thread>
#include <vector>

#include "host/fabric/signal/source.hpp"

namespace sagitta {

// Reads another source on a thread of its own, so that a second core does that work. An exception
// from the source is rethrown after the blocks that came before it.
class ReadAheadSource final : public SignalSource {
 public:
  // `source` must outlive this object.
  explicit ReadAheadSource(SignalSource& source);

  bool read(abi::SampleBlock& block) override;

 private:
  using Blocks = std::vector<abi::SampleBlock>;

  struct Batch {
    Blocks blocks;
    size_t count = 0;
    bool is_last = false;
    std::exception_ptr error;
  };

  void work(const std::stop_token& stop);
  Batch read_batch(Blocks room);

  SignalSource& source_;
  std::mutex mutex_;
  std::condition_variable_any changed_;
  std::deque<Batch> ready_;
  std::vector<Blocks> spare_;  // Of batches that have been read
  Batch current_;
  size_t taken_ = 0;
  std::jthread thread_;
};

// Whether this process may run on more than one core.
bool has_a_second_core();

}  // namespace sagitta
