#include "host/storage/store/pages/tree_reader.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <utility>

namespace sagitta::pages {
namespace {

// The first byte of a page of a B-tree.
constexpr uint8_t kIndexInterior = 2;
constexpr uint8_t kTableInterior = 5;
constexpr uint8_t kIndexLeaf = 10;
constexpr uint8_t kTableLeaf = 13;

constexpr size_t kFileHeaderBytes = 100;  // It precedes the tree's header in page 1
constexpr size_t kPointerBytes = 4;
constexpr uint64_t kLargestRow = uint64_t{16} << 20;

struct Malformed : std::exception {};

// Takes big-endian numbers off the front of some bytes, and throws Malformed past their end.
class Cursor {
 public:
  explicit Cursor(std::span<const uint8_t> bytes) : rest_(bytes) {}

  size_t remaining() const { return rest_.size(); }

  std::span<const uint8_t> take(uint64_t count) {
    if (count > rest_.size()) {
      throw Malformed();
    }
    return std::exchange(rest_, rest_.subspan(count)).first(count);
  }

  uint64_t number(size_t bytes) {
    uint64_t value = 0;
    for (const uint8_t byte : take(bytes)) {
      value = value << 8 | byte;
    }
    return value;
  }

  int64_t signed_number(size_t bytes) {
    const size_t unused_bits = 64 - 8 * bytes;
    return static_cast<int64_t>(number(bytes) << unused_bits) >> unused_bits;
  }

  // Up to eight bytes of seven bits each, and a ninth of eight.
  uint64_t varint() {
    uint64_t value = 0;
    for (int count = 0; count < 8; ++count) {
      const uint64_t byte = number(1);
      value = value << 7 | (byte & 0x7f);
      if (byte < 0x80) {
        return value;
      }
    }
    return value << 8 | number(1);
  }

 private:
  std::span<const uint8_t> rest_;
};

SqlValue read_value(uint64_t serial_type, Cursor& body) {
  constexpr std::array<size_t, 7> kIntegerBytes{0, 1, 2, 3, 4, 6, 8};
  constexpr uint64_t kFloat = 7;
  constexpr uint64_t kZero = 8;
  constexpr uint64_t kOne = 9;
  constexpr uint64_t kEmptyBlob = 12;  // Above it, blobs are even and texts odd
  if (serial_type == 0) {
    return {};
  }
  if (serial_type < kFloat) {
    return body.signed_number(kIntegerBytes.at(serial_type));
  }
  if (serial_type == kFloat) {
    return std::bit_cast<double>(body.number(sizeof(double)));
  }
  if (serial_type <= kOne) {
    return static_cast<int64_t>(serial_type - kZero);
  }
  if (serial_type < kEmptyBlob) {
    throw Malformed();
  }
  const std::span<const uint8_t> bytes = body.take((serial_type - kEmptyBlob) / 2);
  if (serial_type % 2 == 1) {
    return std::string(bytes.begin(), bytes.end());
  }
  const std::span<const std::byte> blob = std::as_bytes(bytes);
  return std::vector(blob.begin(), blob.end());
}

std::vector<SqlValue> read_record(std::span<const uint8_t> payload) {
  Cursor body(payload);
  const uint64_t header_bytes = body.varint();
  Cursor header(body.take(header_bytes - (payload.size() - body.remaining())));
  std::vector<SqlValue> values;
  while (header.remaining() > 0) {
    values.push_back(read_value(header.varint(), body));
  }
  if (body.remaining() > 0) {
    throw Malformed();
  }
  return values;
}

// How much of a payload lies in the tree's page, and not in overflow pages.
uint64_t local_bytes(uint64_t payload, bool is_table) {
  constexpr uint64_t kLeast = (kPageBytes - 12) * 32 / 255 - 23;
  const uint64_t most = is_table ? kPageBytes - 35 : (kPageBytes - 12) * 64 / 255 - 23;
  if (payload <= most) {
    return payload;
  }
  const uint64_t surplus = kLeast + (payload - kLeast) % (kPageBytes - kPointerBytes);
  return surplus <= most ? surplus : kLeast;
}

RawRow read_row(const PageFile& file, Cursor cell, bool is_table) {
  RawRow row;
  const uint64_t bytes = cell.varint();
  if (bytes > kLargestRow) {
    throw Malformed();
  }
  if (is_table) {
    row.rowid = static_cast<int64_t>(cell.varint());
  }
  const std::span<const uint8_t> local = cell.take(local_bytes(bytes, is_table));
  std::vector<uint8_t> payload(local.begin(), local.end());
  for (uint64_t next = payload.size() < bytes ? cell.number(kPointerBytes) : 0;
       payload.size() < bytes;) {
    if (next == 0 || next > file.page_count()) {
      throw Malformed();
    }
    const Page page = file.read(row.overflow_pages.emplace_back(next));
    Cursor overflow(page);
    next = overflow.number(kPointerBytes);
    const auto part =
        overflow.take(std::min<uint64_t>(bytes - payload.size(), overflow.remaining()));
    payload.insert(payload.end(), part.begin(), part.end());
  }
  row.values = read_record(payload);
  return row;
}

// Returns the pages that this one points to, in the order of their keys.
std::vector<uint32_t> read_tree_page(const PageFile& file, TreePage& found) {
  const Page page = file.read(found.number);
  Cursor header(page);
  header.take(found.number == 1 ? kFileHeaderBytes : 0);
  const uint64_t kind = header.number(1);
  header.take(2);
  const uint64_t cells = header.number(2);
  header.take(3);
  found.is_leaf = kind == kTableLeaf || kind == kIndexLeaf;
  const bool is_interior = kind == kTableInterior || kind == kIndexInterior;
  const uint64_t last_child = is_interior ? header.number(kPointerBytes) : 0;
  if ((!found.is_leaf && !is_interior) || 2 * cells > header.remaining()) {
    found.faults = 1;
    return {};
  }
  std::vector<uint32_t> children;
  for (uint64_t index = 0; index < cells; ++index) {
    try {
      Cursor cell(page);
      cell.take(header.number(2));
      if (is_interior) {
        children.push_back(cell.number(kPointerBytes));
      }
      if (kind != kTableInterior) {
        found.rows.push_back(read_row(file, cell, kind == kTableLeaf));
      }
    } catch (const Malformed&) {
      ++found.faults;
    }
  }
  children.push_back(last_child);
  return children;
}

}  // namespace

TreeReader::TreeReader(const PageFile& file, uint32_t root)
    : file_(file), is_known_(size_t{file.page_count()} + 1) {
  visit_later(root);
}

void TreeReader::visit_later(uint32_t number) {
  if (number > 0 && number < is_known_.size() && !is_known_[number]) {
    is_known_[number] = true;
    waiting_.push_back(number);
  }
}

// A page's children are known from its pointers and from the pointer map, so either may be damaged.
std::optional<TreePage> TreeReader::next() {
  if (waiting_.empty()) {
    return std::nullopt;
  }
  TreePage page{waiting_.back()};
  waiting_.pop_back();
  for (const auto& children : {read_tree_page(file_, page), file_.mapped_children(page.number)}) {
    std::ranges::for_each(children, std::bind_front(&TreeReader::visit_later, this));
  }
  return page;
}

}  // namespace sagitta::pages
