#include "pqdif/ids/names.hpp"
#include "pqdif/physical/body.hpp"
#include "pqdif/physical/error.hpp"
#include "pqdif/physical/layout.hpp"

namespace pqdif {
namespace {

constexpr size_t kAlignment = 4;

void check_values(const Element& element) {
  const size_t size = size_of(element.type);
  const size_t count = element.kind == Kind::kScalar ? 1 : element.count();
  if (size == 0 || element.bytes.size() != count * size) {
    throw Error(name_of(element.tag) + " does not hold whole values of its type");
  }
}

size_t append_collection(std::string& body, const std::vector<Element>& children);

// Returns the size that the element's entry states.
size_t append_linked(std::string& body, const Element& element) {
  if (element.kind == Kind::kCollection) {
    return append_collection(body, element.children);
  }
  const size_t start = body.size();
  if (element.kind == Kind::kVector) {
    append_bytes(body, static_cast<uint32_t>(element.count()));
  }
  body += element.bytes;
  body.resize((body.size() + kAlignment - 1) / kAlignment * kAlignment);
  return body.size() - start;
}

// The count and the entries, then what the entries link to.
size_t append_collection(std::string& body, const std::vector<Element>& children) {
  append_bytes(body, static_cast<uint32_t>(children.size()));
  size_t place = body.size();
  body.resize(place + sizeof(Entry) * children.size());
  for (const Element& child : children) {
    if (child.kind != Kind::kCollection) {
      check_values(child);
    }
    Entry entry{child.tag, child.kind, child.type};
    entry.is_embedded = child.kind == Kind::kScalar && child.bytes.size() <= kEmbeddedBytes ? 1 : 0;
    if (entry.is_embedded == 0) {
      entry.link = static_cast<uint32_t>(body.size());
      entry.size = static_cast<uint32_t>(append_linked(body, child));
    }
    std::memcpy(&body[place], &entry, sizeof entry);
    if (entry.is_embedded != 0) {
      child.bytes.copy(&body[place + kEmbeddedOffset], child.bytes.size());
    }
    place += sizeof entry;
  }
  return kCountBytes + sizeof(Entry) * children.size();
}

}  // namespace

std::string encode_body(const std::vector<Element>& elements) {
  std::string body;
  append_collection(body, elements);
  return body;
}

}  // namespace pqdif
