#include "pqdif/writer.hpp"

#include <zlib.h>

#include "pqdif/ids.hpp"

namespace pqdif {
namespace {

constexpr uint32_t kHeaderBytes = 64;
constexpr size_t kEntryBytes = 28;
constexpr size_t kEmbeddedBytes = 8;

uint32_t append_collection(std::string& body, const Element& parent);

// Returns the size that the element's entry states.
uint32_t append_value(std::string& body, const Element& element) {
  if (element.kind == Kind::kCollection) {
    return append_collection(body, element);
  }
  const size_t start = body.size();
  if (element.kind == Kind::kVector) {
    append_bytes(body, element.count);
  }
  body += element.bytes;
  body.resize((body.size() + 3) / 4 * 4);
  return static_cast<uint32_t>(body.size() - start);
}

// A count and the entries, then what the entries link to. Links count from the start of the body,
// and a collection's size leaves its children out.
uint32_t append_collection(std::string& body, const Element& parent) {
  append_bytes(body, static_cast<uint32_t>(parent.children.size()));
  size_t place = body.size();
  body.resize(place + kEntryBytes * parent.children.size());
  for (const Element& child : parent.children) {
    const bool embedded = child.kind == Kind::kScalar && child.bytes.size() <= kEmbeddedBytes;
    std::string entry;
    append_bytes(entry, child.tag);
    append_bytes(entry, child.kind);
    append_bytes(entry, child.type);
    append_bytes(entry, uint16_t{embedded});
    if (embedded) {
      entry += child.bytes;
    } else {
      append_bytes(entry, static_cast<uint32_t>(body.size()));
      append_bytes(entry, append_value(body, child));
    }
    body.replace(place, entry.size(), entry);
    place += kEntryBytes;
  }
  return static_cast<uint32_t>(sizeof(uint32_t) + kEntryBytes * parent.children.size());
}

std::string encode(const Element& record) {
  std::string body;
  append_collection(body, record);
  return body;
}

const Bytef* zlib_bytes(const std::string& bytes) {
  return reinterpret_cast<const Bytef*>(bytes.data());
}

std::string deflated(const std::string& body) {
  uLongf size = compressBound(body.size());
  std::string packed(size, '\0');
  if (compress(reinterpret_cast<Bytef*>(packed.data()), &size, zlib_bytes(body), body.size()) !=
      Z_OK) {
    throw std::bad_alloc();
  }
  packed.resize(size);
  return packed;
}

Element container(const FileInfo& info) {
  const std::vector<uint32_t> written_and_compatible_version{1, 5, 1, 5};
  return collection(
      tag::kContainer,
      {series(tag::kVersionInfo, written_and_compatible_version), text(tag::kFileName, info.name),
       scalar(tag::kCreation, info.creation), text(tag::kApplication, info.application),
       scalar(tag::kCompressionStyleID, id::kCompStyleRecordlevel),
       scalar(tag::kCompressionAlgorithmID, id::kCompAlgZlib)});
}

}  // namespace

Writer::Writer(std::ostream& stream, const FileInfo& info)
    : stream_(stream), held_type_(tag::kContainer), held_body_(encode(container(info))) {}

void Writer::write(const Element& record) {
  flush(/*is_last=*/false);
  held_type_ = record.tag;
  held_body_ = deflated(encode(record));
}

void Writer::finish() {
  flush(/*is_last=*/true);
}

void Writer::flush(bool is_last) {
  position_ += kHeaderBytes + held_body_.size();
  if (position_ > INT32_MAX) {
    throw std::length_error("a PQDIF file cannot be longer than 2 GiB");
  }
  std::string header;
  append_bytes(header, kRecordSignature);
  append_bytes(header, held_type_);
  append_bytes(header, kHeaderBytes);
  append_bytes(header, static_cast<uint32_t>(held_body_.size()));
  append_bytes(header, static_cast<uint32_t>(is_last ? 0 : position_));
  // Adler-32 of the stored bytes, as Electrotek's and Gemstone's libraries have it.
  append_bytes(header,
               static_cast<uint32_t>(adler32_z(1, zlib_bytes(held_body_), held_body_.size())));
  header.resize(kHeaderBytes);
  stream_ << header << held_body_;
}

}  // namespace pqdif
