// What an import leaves out, and why.
#pragma once

#include <map>
#include <set>
#include <string>

namespace sagitta::pqdif_import {

class Omissions {
 public:
  // `what` is the name of a channel, an observation or a file, as it was read.
  void add(const std::string& reason, std::string_view what);

  // The names, made printable, by their reason.
  const std::map<std::string, std::set<std::string>>& by_reason() const { return names_; }

 private:
  std::map<std::string, std::set<std::string>> names_;
};

// A text of a file, in UTF-8 and fit to print, and no longer than a setting may be.
std::string plain_text(std::string_view text);

}  // namespace sagitta::pqdif_import
