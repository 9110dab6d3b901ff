// What a channel's name adds to its identifiers. Writers give the same identifiers to "Ia" and
// "Ia H01", or to THD and TDD, and some give a harmonic's order only in the name.
#pragma once

#include <optional>
#include <string>
#include <vector>

namespace sagitta::pqdif_import {

class ChannelWords {
 public:
  explicit ChannelWords(std::string_view name);

  // Whether the name has one of these words, which are in lower case.
  bool has(std::initializer_list<std::string_view> wanted) const;

  // The order in "H05", "Harm 5", "5th" or "fundamental".
  std::optional<int> order() const;

 private:
  std::vector<std::string> words_;  // Runs of letters, and runs of digits
};

}  // namespace sagitta::pqdif_import
