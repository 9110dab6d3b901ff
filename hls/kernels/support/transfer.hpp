// Moves values over streams of 32-bit words, in the order in which they lie in memory. The CPU
// copies them whole; the fabric moves a word a clock.
#pragma once

#include <hls_stream.h>

#include <cstddef>
#include <cstdint>
#include <utility>

#include "driver/abi.hpp"
#include "hls/kernels/support/integer.hpp"

namespace sagitta::kernels {

using Stream = hls::stream<uint32_t>;

template <typename T>
constexpr size_t kWordsIn = sizeof(T) / 4;

struct BlockStamp {
  uint32_t seconds;
  uint32_t nanoseconds;
  uint32_t quality;
};

#ifdef SAGITTA_BULK_STREAMS

template <typename T>
void send(Stream& stream, const T& value) {
  stream.write_bulk(&value, kWordsIn<T>);
}

// `Bits` is the width that the elements of an array fit.
template <int Bits = 64, typename T>
void receive(Stream& stream, T& value) {
  stream.read_bulk(&value, kWordsIn<T>);
}

template <int Bits, uint32_t Count, size_t Rows, size_t Columns>
void receive_rows(Stream& stream, int32_t (&rows)[Rows][Columns], uint32_t first) {
  stream.read_bulk(&rows[first], Count * Columns);
}

template <size_t Words>
void forward(Stream& from, Stream& to) {
  to.write_bulk(from.read_in_place(Words), Words);
}

// For a kernel that leaves the block as it is.
inline const abi::SampleBlock& receive_block(Stream& stream) {
  const uint32_t* words = stream.read_in_place(kWordsIn<abi::SampleBlock>);
  return *reinterpret_cast<const abi::SampleBlock*>(words);
}

// Where to make a block that may then go to send_made(). A CPU makes it in the stream itself.
inline abi::SampleBlock& room_for_block(Stream& stream) {
  return *reinterpret_cast<abi::SampleBlock*>(stream.room_for(kWordsIn<abi::SampleBlock>));
}

inline void send_made(Stream& stream, const abi::SampleBlock& /*block*/) {
  stream.keep(kWordsIn<abi::SampleBlock>);
}

#else

// Unrolled, so that a struct of scalars stays in registers.
template <typename T, size_t... Index>
void send_words(Stream& stream, const T& value, std::index_sequence<Index...> /*words*/) {
  uint32_t words[sizeof...(Index)];
  __builtin_memcpy(words, &value, sizeof value);
  (stream.write(words[Index]), ...);
}

template <typename T, size_t... Index>
void receive_words(Stream& stream, T& value, std::index_sequence<Index...> /*words*/) {
  uint32_t words[sizeof...(Index)];
  ((words[Index] = stream.read()), ...);
  __builtin_memcpy(&value, words, sizeof value);
}

template <typename T>
void send(Stream& stream, const T& value) {
  send_words(stream, value, std::make_index_sequence<kWordsIn<T> >());
}

template <typename T, int Count>
void send(Stream& stream, const T (&values)[Count]) {
  for (int index = 0; index < Count; ++index) {
    send(stream, values[index]);
  }
}

template <int Bits = 64, typename T>
void receive(Stream& stream, T& value) {
  T received;
  receive_words(stream, received, std::make_index_sequence<kWordsIn<T> >());
  if constexpr (Bits < 64) {
    value = fits<Bits>(received);
  } else {
    value = received;
  }
}

template <int Bits = 64, typename T, int Count>
void receive(Stream& stream, T (&values)[Count]) {
  for (int index = 0; index < Count; ++index) {
    receive<Bits>(stream, values[index]);
  }
}

template <int Bits, size_t... Column>
void receive_row(Stream& stream, int32_t (&row)[sizeof...(Column)],
                 std::index_sequence<Column...> /*columns*/) {
  (receive<Bits>(stream, row[Column]), ...);
}

// A row is unrolled, which halves the time that a sequencer takes for it.
template <int Bits, uint32_t Count, size_t Rows, size_t Columns>
void receive_rows(Stream& stream, int32_t (&rows)[Rows][Columns], uint32_t first) {
  for (uint32_t row = 0; row < Count; ++row) {
    receive_row<Bits>(stream, rows[first + row], std::make_index_sequence<Columns>());
  }
}

template <size_t Words>
void forward(Stream& from, Stream& to) {
  for (size_t word = 0; word < Words; ++word) {
    to.write(from.read());
  }
}

inline void send(Stream& stream, const abi::SampleBlock& block) {
  send(stream, block.seconds);
  send(stream, block.nanoseconds);
  send(stream, block.samples);
  send(stream, block.quality);
  send(stream, block.inputs);
}

inline void receive(Stream& stream, abi::SampleBlock& block) {
  receive(stream, block.seconds);
  receive(stream, block.nanoseconds);
  receive_rows<abi::kSampleBits, abi::kBlockFrames>(stream, block.samples, 0);
  receive(stream, block.quality);
  receive(stream, block.inputs);
}

inline abi::SampleBlock receive_block(Stream& stream) {
  abi::SampleBlock block;
  receive(stream, block);
  return block;
}

inline abi::SampleBlock room_for_block(Stream& /*stream*/) {
  abi::SampleBlock unwritten;
  return unwritten;
}

inline void send_made(Stream& stream, const abi::SampleBlock& block) {
  send(stream, block);
}

#endif

// For a kernel that keeps the frames of a block: they go to `rows` from `first` on.
template <size_t Rows>
BlockStamp receive_frames(Stream& stream, int32_t (&rows)[Rows][abi::kChannels], uint32_t first) {
  BlockStamp stamp;
  receive(stream, stamp.seconds);
  receive(stream, stamp.nanoseconds);
  receive_rows<abi::kSampleBits, abi::kBlockFrames>(stream, rows, first);
  receive(stream, stamp.quality);
  stream.read();  // The digital inputs
  return stamp;
}

// Some streams carry a list for each block, which is mostly empty: a 1 announces an item and a 0
// ends the list. The reader thus keeps step with its other input without polling.
template <typename T>
void send_item(Stream& stream, const T& item) {
  stream.write(1);
  send(stream, item);
}

inline void end_list(Stream& stream) {
  stream.write(0);
}

template <typename T>
bool receive_item(Stream& stream, T& item) {
  if (stream.read() == 0) {
    return false;
  }
  receive(stream, item);
  return true;
}

}  // namespace sagitta::kernels
