// The blocking part of Vitis HLS's hls::stream, for the CPU and for hls/compiler. Under Vitis this
// folder is left off the include path.
//
// empty(), full() and the non-blocking calls do not exist in synthesis: without them a kernel's
// output cannot depend on timing, which is why all fabrics emit the same records.
#pragma once

#include <cstdint>

#ifdef __SYNTHESIS__

// hls/compiler turns these calls into AXI-Stream handshakes.
extern "C" uint64_t hls_stream_read(void* stream, int bits);
extern "C" void hls_stream_write(void* stream, int bits, uint64_t value);

namespace hls {

template <typename T>
class stream {  // NOLINT(readability-identifier-naming): the name is Vitis's
  static_assert(__is_integral(T), "a stream carries integers");

 public:
  stream() = default;
  stream(const stream&) = delete;
  T read() { return static_cast<T>(hls_stream_read(this, 8 * sizeof(T))); }
  void write(T value) { hls_stream_write(this, 8 * sizeof(T), static_cast<uint64_t>(value)); }
};

}  // namespace hls

#else

#include <cstddef>
#include <cstring>
#include <stdexcept>
#include <vector>

#define SAGITTA_BULK_STREAMS

namespace hls {

// An unbounded queue. Words stay in it after they are read, until discard_read().
template <typename T>
class stream {  // NOLINT(readability-identifier-naming): the name is Vitis's
 public:
  T read() {
    T value;
    read_bulk(&value, 1);
    return value;
  }

  void write(T value) { write_bulk(&value, 1); }

  void read_bulk(void* destination, size_t count) {
    std::memcpy(destination, read_in_place(count), count * sizeof(T));
  }

  // The words stay there until the stream is next written or discards them.
  const T* read_in_place(size_t count) {
    if (count > size()) {
      throw std::logic_error("a kernel read an empty stream, which would hang the fabric");
    }
    head_ += count;
    return words_.data() + head_ - count;
  }

  void write_bulk(const void* source, size_t count) {
    std::memcpy(room_for(count), source, count * sizeof(T));
    keep(count);
  }

  // For writing in place: the words there join the stream once they are kept.
  T* room_for(size_t count) {
    if (tail_ + count > words_.size()) {
      grow(tail_ + count);
    }
    return words_.data() + tail_;
  }
  void keep(size_t count) { tail_ += count; }

  size_t size() const { return tail_ - head_; }
  bool empty() const { return size() == 0; }

  // Offers the words read so far to one more reader.
  void rewind() { head_ = 0; }

  void discard_read() {
    if (head_ != 0) {
      std::memmove(words_.data(), words_.data() + head_, size() * sizeof(T));
      tail_ -= head_;
      head_ = 0;
    }
  }

 private:
  [[gnu::noinline]] void grow(size_t needed) { words_.resize(2 * needed); }

  std::vector<T> words_;
  size_t head_ = 0;
  size_t tail_ = 0;
};

}  // namespace hls

#endif
