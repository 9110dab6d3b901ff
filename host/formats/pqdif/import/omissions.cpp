#include "host/formats/pqdif/import/omissions.hpp"

#include "host/base/encoding.hpp"
#include "host/base/text.hpp"

namespace sagitta::pqdif_import {

void Omissions::add(const std::string& reason, std::string_view what) {
  constexpr size_t kMostNames = 500;
  std::set<std::string>& names = names_[reason];
  const std::string name = plain_text(what);
  if (!names.contains(name)) {
    names.insert(names.size() >= kMostNames ? "(and more)" : (name.empty() ? "(no name)" : name));
  }
}

std::string plain_text(std::string_view text) {
  constexpr size_t kMostBytes = 200;
  constexpr unsigned kHighBits = 0xC0;
  constexpr unsigned kContinuation = 0x80;
  std::string plain = printable(trim(to_utf8(std::string(text))));
  size_t end = std::min(plain.size(), kMostBytes);
  while (end > 0 && (static_cast<unsigned char>(plain[end]) & kHighBits) == kContinuation) {
    --end;
  }
  plain.resize(end);
  return plain;
}

}  // namespace sagitta::pqdif_import
