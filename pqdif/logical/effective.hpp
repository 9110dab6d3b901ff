// Which data source and monitor settings apply to an observation (IEEE 1159.3, 5.1).
//
// It is the one that became effective last, at or before the observation's start. Two rules make
// that hold for real files. Data sources with no observation between them form a group, and a later
// group comes first, so the files of several instruments can be joined. And some writers give the
// time of writing as the effective time: where none of a group is effective for the observation
// that follows it, its last one counts as effective from any time.
#pragma once

#include "pqdif/physical/element.hpp"
#include "pqdif/physical/error.hpp"

namespace pqdif {

class EffectiveRecords {
 public:
  struct Choice {
    Place source;
    std::optional<Place> settings;
  };

  // In the order of the file.
  void add_source(const Place& place, std::optional<Time> effective);
  void add_settings(const Place& place, std::optional<Time> effective);

  // For the observation that comes next. Empty if there has been no data source.
  std::optional<Choice> choose(std::optional<Time> start);

 private:
  struct Candidate {
    Place place;
    Time effective;
  };

  struct Group {
    std::vector<Candidate> sources;
    std::vector<Candidate> settings;
  };

  static const Candidate* in_effect(const std::vector<Candidate>& candidates, Time time);

  std::vector<Group> groups_{1};
  bool group_has_observations_ = false;
};

}  // namespace pqdif
