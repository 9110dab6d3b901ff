#pragma once

#include <fmt/core.h>

#include <algorithm>
#include <string>
#include <string_view>
#include <utility>

namespace sagitta::hlsc {

// Indented lines of source.
class Text {
 public:
  template <typename... Args>
  void line(fmt::format_string<Args...> format, Args&&... args) {
    text_.append(2 * depth_, ' ');
    text_ += fmt::format(format, std::forward<Args>(args)...);
    text_ += '\n';
  }

  // Several lines, as they are.
  void lines(std::string_view source) {
    while (!source.empty()) {
      const std::string_view first = source.substr(0, source.find('\n'));
      first.empty() ? blank() : line("{}", first);
      source.remove_prefix(std::min(first.size() + 1, source.size()));
    }
  }

  template <typename... Args>
  void open(fmt::format_string<Args...> format, Args&&... args) {
    line(format, std::forward<Args>(args)...);
    ++depth_;
  }

  void close(const char* keyword = "end") {
    --depth_;
    line("{}", keyword);
  }

  // Closes one level and opens the next with the same line.
  void reopen(const char* keywords) {
    close(keywords);
    ++depth_;
  }

  void blank() { text_ += '\n'; }
  const std::string& str() const { return text_; }

 private:
  std::string text_;
  size_t depth_ = 0;
};

}  // namespace sagitta::hlsc
