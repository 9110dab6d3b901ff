#include "pqdif/physical/record_writer.hpp"

#include "pqdif/physical/body.hpp"
#include "pqdif/physical/error.hpp"
#include "pqdif/physical/layout.hpp"
#include "pqdif/physical/storage.hpp"

namespace pqdif {

RecordWriter::RecordWriter(std::ostream& stream, const Element& container)
    : stream_(stream),
      compresses_(announces_compression(container)),
      held_type_(container.tag),
      held_body_(encode_body(container.children)) {}

void RecordWriter::write(const Element& record) {
  std::string body = encode_body(record.children);
  flush(/*is_last=*/false);
  held_type_ = record.tag;
  held_body_ = compresses_ ? deflated(body) : std::move(body);
}

void RecordWriter::finish() {
  flush(/*is_last=*/true);
}

void RecordWriter::flush(bool is_last) {
  position_ += sizeof(RecordHeader) + held_body_.size();
  if (position_ > INT32_MAX) {
    throw Error("a PQDIF file cannot be longer than 2 GiB");
  }
  const RecordHeader header{.type = held_type_,
                            .body_bytes = static_cast<uint32_t>(held_body_.size()),
                            .next = static_cast<uint32_t>(is_last ? 0 : position_),
                            .checksum = adler32_of(held_body_)};
  std::string bytes;
  append_bytes(bytes, header);
  stream_ << bytes << held_body_;
}

}  // namespace pqdif
