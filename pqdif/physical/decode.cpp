#include "pqdif/ids/names.hpp"
#include "pqdif/physical/body.hpp"
#include "pqdif/physical/error.hpp"
#include "pqdif/physical/layout.hpp"

namespace pqdif {
namespace {

// An entry's size is not used: writers disagree on it, and the counts say the same.
class Decoder {
 public:
  Decoder(std::string_view body, const Limits& limits)
      : body_(body), limits_(limits), allowance_(2 * uint64_t{body.size()} + kSpareBytes) {}

  std::vector<Element> read_collection(uint64_t offset, size_t depth, const Guid* owner) {
    if (depth > limits_.depth) {
      throw Error("collections are nested more than " + std::to_string(limits_.depth) + " deep");
    }
    const std::string_view entries = take_counted(offset, sizeof(Entry), owner);
    const size_t count = entries.size() / sizeof(Entry);
    elements_ += count;
    if (elements_ > limits_.elements) {
      throw Error("it has more than the limit of " + std::to_string(limits_.elements) +
                  " elements");
    }
    std::vector<Element> children;
    children.reserve(count);
    for (size_t index = 0; index < count; ++index) {
      children.push_back(read_element(entries.substr(index * sizeof(Entry), sizeof(Entry)), depth));
    }
    return children;
  }

 private:
  // A writer may link to the same bytes twice, but a few bytes must not unfold into gigabytes.
  static constexpr uint64_t kSpareBytes = 1 << 20;

  Element read_element(std::string_view stored, size_t depth) {
    const auto entry = read_bytes<Entry>(stored, 0);
    if (entry.kind == Kind::kCollection) {
      return collection(entry.tag, read_collection(entry.link, depth + 1, &entry.tag));
    }
    if (entry.kind != Kind::kScalar && entry.kind != Kind::kVector) {
      throw Error(name_of(entry.tag) + " has the unknown element type " +
                  std::to_string(static_cast<int>(entry.kind)));
    }
    const size_t size = size_of(entry.type);
    if (size == 0) {
      throw Error(name_of(entry.tag) + " has the unknown physical type " +
                  std::to_string(static_cast<int>(entry.type)));
    }
    std::string_view values;
    if (entry.kind == Kind::kVector) {
      values = take_counted(entry.link, size, &entry.tag);
    } else if (entry.is_embedded != 0 && size <= kEmbeddedBytes) {
      values = stored.substr(kEmbeddedOffset, size);
    } else {
      values = take(entry.link, size, &entry.tag);
    }
    return {entry.tag, entry.kind, entry.type, std::string(values), {}};
  }

  std::string_view take_counted(uint64_t offset, uint64_t item_size, const Guid* owner) {
    const auto count = read_bytes<uint32_t>(take(offset, kCountBytes, owner), 0);
    return take(offset + kCountBytes, count * item_size, owner);
  }

  std::string_view take(uint64_t offset, uint64_t size, const Guid* owner) {
    if (offset + size > body_.size()) {
      throw Error((owner != nullptr ? name_of(*owner) : "its first collection") +
                  " reaches to byte " + std::to_string(offset + size) + " of a body of " +
                  std::to_string(body_.size()));
    }
    if (size > allowance_) {
      throw Error("its links lead to the same bytes again and again");
    }
    allowance_ -= size;
    return body_.substr(offset, size);
  }

  std::string_view body_;
  const Limits& limits_;
  uint64_t allowance_;
  size_t elements_ = 0;
};

}  // namespace

std::vector<Element> decode_body(std::string_view body, const Limits& limits) {
  if (body.empty()) {
    return {};
  }
  return Decoder(body, limits).read_collection(0, 1, nullptr);
}

}  // namespace pqdif
