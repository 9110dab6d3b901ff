// One small kernel for each construct that the compiler takes. generate_programs.py finds them by
// the PROGRAM macro; each is compiled both natively and to SystemVerilog.
#pragma once

#include <hls_stream.h>

#include <cstdint>

#define PROGRAM(name) extern "C" void name(hls::stream<uint32_t>& in, hls::stream<uint32_t>& out)

// NOLINTBEGIN(misc-definitions-in-headers): one source file includes this
namespace constructs {

inline int64_t read_wide(hls::stream<uint32_t>& in) {
  const uint64_t low = in.read();
  return static_cast<int64_t>(low | uint64_t{in.read()} << 32);
}

inline void write_wide(hls::stream<uint32_t>& out, uint64_t value) {
  out.write(static_cast<uint32_t>(value));
  out.write(static_cast<uint32_t>(value >> 32));
}

PROGRAM(add_and_logic) {
  const uint32_t a = in.read();
  const uint32_t b = in.read();
  out.write(a + b);
  out.write(a - b);
  out.write((a & b) ^ (~a | 0x1234));
  write_wide(out, uint64_t{a} + b + 0xffff'ffff'0000);
}

PROGRAM(shifts_and_casts) {
  const int64_t a = read_wide(in);
  const uint32_t amount = in.read();
  write_wide(out, a >> (amount % 64));
  write_wide(out, static_cast<uint64_t>(a) >> (amount % 64));
  write_wide(out, static_cast<uint64_t>(a) << (amount % 64));
  out.write(static_cast<int8_t>(a) >> (amount % 8));
  out.write(static_cast<uint16_t>(static_cast<int8_t>(a)));
}

PROGRAM(comparisons) {
  const uint32_t a = in.read();
  const uint32_t b = in.read();
  const auto x = static_cast<int16_t>(a);
  const auto y = static_cast<int32_t>(b);
  out.write((a < b ? 1 : 0) | (a >= b ? 2 : 0) | (x < y ? 4 : 0) | (x > y ? 8 : 0) |
            (a == b ? 16 : 0) | (static_cast<uint32_t>(x) <= b ? 32 : 0));
  out.write(__builtin_abs(x));
}

PROGRAM(products) {
  const auto a = static_cast<int32_t>(in.read());
  const auto b = static_cast<int32_t>(in.read());
  write_wide(out, int64_t{a >> 7} * (b >> 14));
  write_wide(out, int64_t{a} * b);
  write_wide(out, static_cast<uint64_t>(read_wide(in)) * static_cast<uint64_t>(a));
  out.write(static_cast<uint32_t>(a) * 10 + static_cast<uint32_t>(b) * 12345);
}

PROGRAM(sums_of_products) {
  const auto a = static_cast<int32_t>(in.read());
  const auto b = static_cast<int32_t>(in.read());
  int64_t sum = static_cast<int32_t>(in.read());
  for (int term = 0; term < 3; ++term) {
    const int32_t pair = (a >> 14) + (static_cast<int32_t>(in.read()) >> 14);
    sum = (sum << 20 >> 20) + int64_t{pair} * (b >> 14);
    write_wide(out, sum + (term << 2 | (a & 3)));
  }
  out.write(static_cast<int16_t>(a) * static_cast<int8_t>(b) + (b >> 3));
}

PROGRAM(quotients) {
  const int64_t a = read_wide(in);
  const uint32_t b = in.read() | 1;
  const int32_t signed_b = static_cast<int32_t>(b) == -1 ? 3 : static_cast<int32_t>(b);
  write_wide(out, static_cast<uint64_t>(a) / b);
  out.write(static_cast<uint32_t>(a) % b);
  write_wide(out, static_cast<uint64_t>(a) % static_cast<uint64_t>(int64_t{signed_b}));
  write_wide(out, a / signed_b);
  write_wide(out, a % signed_b);
  out.write(static_cast<int32_t>(a) / 8);
  out.write(static_cast<int32_t>(a) % 8);
  out.write(static_cast<int32_t>(a) / -600);
}

PROGRAM(branches) {
  const uint32_t a = in.read();
  if (a % 3 == 0 && a > 1000) {
    out.write(in.read());
    return;
  }
  switch (a % 8) {
    case 0:
      out.write(10);
      [[fallthrough]];
    case 1:
    case 5:
      out.write(11);
      break;
    case 2:
      break;
    default:
      out.write(a);
  }
}

PROGRAM(loops) {
  uint32_t a = in.read();
  uint32_t b = in.read();
  for (uint32_t outer = 0; outer < (a & 3); ++outer) {
    for (int inner = 5; inner > -5; inner -= 2) {
      if (inner == static_cast<int>(b & 7)) {
        break;
      }
      if (inner == -1) {
        continue;
      }
      out.write(inner);
    }
  }
  while (b > 1000) {
    const uint32_t swapped = a;  // Two loop variables that take each other's values
    a = b >> 3;
    b = swapped >> 3;
  }
  out.write(a - b);
}

PROGRAM(static_scalars) {
  static uint32_t count = 41;
  static int8_t level = -3;
  static bool toggle = true;
  toggle = !toggle;
  level = static_cast<int8_t>(level + in.read());
  out.write(toggle ? count++ : level);
}

PROGRAM(static_arrays) {
  static uint32_t zeroed[100];
  static int16_t preset[3][5] = {{1, -2, 3}, {}, {0, 0, 0, 0, -7}};
  const uint32_t a = in.read();
  out.write(zeroed[a % 100]);
  zeroed[a % 100] = a;
  out.write(zeroed[(a >> 8) % 100]);  // May be the word just written
  out.write(preset[a % 3][a % 5]--);
}

PROGRAM(constant_tables) {
  static constexpr int32_t kEndsInZeros[64] = {5, -70000, 9};
  static constexpr uint8_t kGrid[2][3] = {{1, 2, 255}, {4, 128, 6}};
  const uint32_t a = in.read();
  out.write(kEndsInZeros[a % 4] + kEndsInZeros[a % 64]);
  out.write(kGrid[a % 2][a % 3] + "text"[a % 5]);
}

PROGRAM(local_arrays) {
  uint32_t sorted[6] = {};
  for (int count = 0; count < 5; ++count) {
    const uint32_t value = in.read();
    int place = count;
    for (; place > 0 && sorted[place - 1] > value; --place) {
      sorted[place] = sorted[place - 1];
    }
    sorted[place] = value;
  }
  for (int index = 0; index < 6; ++index) {
    out.write(sorted[index]);
  }
}

struct Item {
  uint8_t tag;
  int64_t total;
  int16_t recent[3];

  void add(uint32_t value) {
    total += static_cast<int32_t>(value);
    recent[tag++ % 3] = static_cast<int16_t>(value);
  }
};

struct Pair {
  int16_t first;
  int32_t second;
  uint32_t third;
};

inline Pair pick(const Pair* pairs, uint32_t index) {
  return pairs[index];
}

PROGRAM(structs) {
  static Item items[4];
  static Pair pairs[3];
  const uint32_t a = in.read();
  items[a % 4].add(a);
  const Item copy = items[(a >> 2) % 4];
  items[(a >> 4) % 4] = copy;
  write_wide(out, copy.total + copy.recent[a % 3]);
  pairs[a % 3] = {static_cast<int16_t>(a), -1, a};
  const Pair picked = pick(pairs, (a >> 6) % 3);
  out.write(picked.first + picked.second + picked.third);
}

PROGRAM(parts_of_words) {
  static uint64_t wide[4];
  const uint32_t a = in.read();
  __builtin_memcpy(reinterpret_cast<char*>(&wide[a % 4]) + 2, &a, sizeof a);
  uint16_t part = 0;
  __builtin_memcpy(&part, reinterpret_cast<char*>(&wide[(a >> 2) % 4]) + 5, sizeof part);
  out.write(part);
  write_wide(out, wide[(a >> 4) % 4]);
}

template <int Times, typename Step>
uint32_t repeat(uint32_t value, Step step) {
  if constexpr (Times == 0) {
    return value;
  } else {
    return repeat<Times - 1>(step(value), step);
  }
}

PROGRAM(templates_and_lambdas) {
  const uint32_t key = in.read();
  out.write(
      repeat<3>(in.read(), [&key](uint32_t value) { return (value << 5 | value >> 27) ^ key; }));
}

}  // namespace constructs
// NOLINTEND(misc-definitions-in-headers)
