#include "pqdif/physical/record_reader.hpp"

#include <utility>

#include "pqdif/ids/ids.hpp"
#include "pqdif/physical/body.hpp"
#include "pqdif/physical/layout.hpp"

namespace pqdif {

RecordReader::RecordReader(std::istream& stream, const Limits& limits)
    : stream_(stream), limits_(limits) {
  const std::streamoff end = stream_.seekg(0, std::ios::end).tellg();
  if (end < 0) {
    throw Error("the input cannot be read, or cannot seek");
  }
  size_ = static_cast<uint64_t>(end);
}

std::optional<Record> RecordReader::next() {
  const std::optional<Place> place = std::exchange(next_, std::nullopt);
  if (!place) {
    return std::nullopt;
  }
  try {
    Extent extent{};
    Record record = read(*place, extent);
    mark_visited(place->offset, extent.end);
    if (place->number == 1) {
      if (record.root.tag != tag::kContainer) {
        throw Error("the first record is not a container");
      }
      compressed_ = announces_compression(record.root);
    }
    record.links_to_the_end = extent.next == size_;
    if (extent.next != 0 && !record.links_to_the_end) {
      next_ = Place{place->number + 1, extent.next};
    }
    return record;
  } catch (const Error& error) {
    throw Error(*place, error.what());
  }
}

Record RecordReader::read_again(const Place& place) {
  Extent extent{};
  return read(place, extent);
}

Record RecordReader::read(const Place& place, Extent& extent) {
  const bool is_first = place.number == 1;
  if (is_first && (size_ < sizeof(Guid) ||
                   read_bytes<Guid>(bytes_at(0, sizeof(Guid)), 0) != kRecordSignature)) {
    throw Error(size_ == 0 ? "the file is empty" : "there is no signature: this is not PQDIF");
  }
  const auto header = read_bytes<RecordHeader>(bytes_at(place.offset, sizeof(RecordHeader)), 0);
  if (header.signature != kRecordSignature) {
    throw Error("there is no record signature where the record before links to");
  }
  if (header.header_bytes < offsetof(RecordHeader, reserved)) {
    throw Error("its header claims to have only " + std::to_string(header.header_bytes) + " bytes");
  }
  if (header.body_bytes > limits_.record_bytes) {
    throw Error("its " + std::to_string(header.body_bytes) + " bytes exceed the limit of " +
                std::to_string(limits_.record_bytes));
  }
  const uint64_t body_offset = place.offset + header.header_bytes;
  extent = {body_offset + header.body_bytes, header.next};

  std::string body = bytes_at(body_offset, header.body_bytes);
  Checksum checksum{};
  if (compressed_ && !is_first && !body.empty()) {
    const std::string stored = std::move(body);
    body = inflated(stored, limits_.record_bytes);
    checksum = identify_checksum(header.checksum, stored, body);
  } else {
    checksum = identify_checksum(header.checksum, body, body);
  }
  return {place, collection(header.type, decode_body(body, limits_)), checksum, header.body_bytes,
          body.size()};
}

std::string RecordReader::bytes_at(uint64_t offset, size_t count) {
  if (offset + count > size_) {
    throw Error("the file is cut short: it has " + std::to_string(size_) + " bytes, and needs " +
                std::to_string(offset + count));
  }
  std::string bytes(count, '\0');
  stream_.clear();
  stream_.seekg(static_cast<std::streamoff>(offset));
  if (!stream_.read(bytes.data(), static_cast<std::streamsize>(count))) {
    throw Error("the file cannot be read");
  }
  return bytes;
}

void RecordReader::mark_visited(uint64_t start, uint64_t end) {
  const auto later = visited_.lower_bound(end);
  if (later != visited_.begin()) {
    uint64_t& earlier_end = std::prev(later)->second;
    if (earlier_end > start) {
      throw Error("the links lead back into a record that was read before");
    }
    // No record fits into the padding between the two.
    if (start - earlier_end < offsetof(RecordHeader, reserved)) {
      earlier_end = end;
      return;
    }
  }
  visited_.emplace_hint(later, start, end);
}

}  // namespace pqdif
