#pragma once

#include <fmt/core.h>

#include <string>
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
