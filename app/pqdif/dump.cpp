#include <fmt/core.h>

#include <iostream>

#include "app/pqdif/view.hpp"
#include "host/base/encoding.hpp"
#include "host/base/text.hpp"
#include "pqdif/ids/names.hpp"

namespace sagitta::app {
namespace {

constexpr size_t kUsuallyShown = 8;

void print_values(const pqdif::Element& element, bool all) {
  if (element.is_text()) {
    std::cout << " \"" << printable(to_utf8(element.text().value_or(""))) << '"';
    return;
  }
  const size_t shown = all ? element.count() : std::min(element.count(), kUsuallyShown);
  for (size_t index = 0; index < shown; ++index) {
    std::cout << ' ' << value_text(element, index);
  }
  std::cout << (shown < element.count() ? " ..." : "");
  if (element.kind == pqdif::Kind::kScalar && element.type == pqdif::PhysicalType::kUnsigned4) {
    const std::string name =
        pqdif::name_of(element.tag, static_cast<uint32_t>(element.number().value_or(0)));
    std::cout << (name.empty() ? "" : " (" + name + ')');
  }
}

void print_children(const pqdif::Element& parent, size_t depth, bool all) {
  for (const pqdif::Element& element : parent.children) {
    std::cout << std::string(2 * depth, ' ') << pqdif::name_of(element.tag);
    if (element.kind == pqdif::Kind::kCollection) {
      std::cout << '\n';
      print_children(element, depth + 1, all);
      continue;
    }
    std::cout << ' ' << name_of(element.type)
              << (element.kind == pqdif::Kind::kVector ? fmt::format("[{}] =", element.count())
                                                       : " =");
    print_values(element, all);
    std::cout << '\n';
  }
}

}  // namespace

bool pqdif_dump(const PqdifOptions& options) {
  const auto on_record = [&](const pqdif::Record& record) {
    std::cout << fmt::format("{}: {}, {} bytes stored as {}, checksum {}\n",
                             to_string(record.place), pqdif::name_of(record.root.tag),
                             record.body_bytes, record.stored_bytes, name_of(record.checksum));
    print_children(record.root, 1, options.all_values);
  };
  return !walk_pqdif(options.file, on_record, [](size_t /*number*/, const auto& /*found*/) {});
}

}  // namespace sagitta::app
