// The RMS levels at which a recording's voltages stay, gathered cycle by cycle in bounded memory.
#pragma once

#include <map>
#include <set>

#include "host/analysis/replay/patch.hpp"

namespace sagitta::replay {

// A level that the strongest voltage holds. A high leg counts as the level that the other phases
// would have beside it.
struct HeldLevel {
  double volts = 0;
  bool is_balanced = false;  // The other voltages were like the strongest at some time
  bool opens = false;        // The recording begins at it, or the line is energised to it
  bool closes = false;       // It is the last level of the energised line
  bool lasts_longest = false;
};

class LevelCensus {
 public:
  LevelCensus(const Patch& patch, int nominal_frequency);

  // Takes the next samples' phase voltages, each `step` seconds after the one before.
  void add(std::span<const Inputs> rows, double step);

  // Samples are missing before the next one, so the level of the present cycle is only rough.
  void note_gap() { cycle_has_gap_ = true; }

  bool saw_a_cycle() const { return cycles_ > 0; }

  // The levels that may be the normal one, with the opening level first. There is at least one.
  std::vector<HeldLevel> held_levels() const;

  // Whether the weakest voltage stayed or turned between these levels. The levels that it only
  // passes at an event's edges do not count.
  bool weakest_dwelt_between(double low, double high) const;
  bool strongest_dwelt_between(double low, double high) const;

 private:
  // The levels at which a series of cycles stays or turns, to 0.1 %.
  class Dwellings {
   public:
    void add(double level);
    bool any_between(double low, double high) const;

   private:
    std::set<int> bins_;
    std::optional<double> last_;
    std::optional<double> before_last_;
  };

  // The steady cycles within 1 % of one level.
  struct Plateau {
    double first_volts = 0;
    int64_t first_cycle = 0;
    int64_t last_cycle = 0;
    int64_t cycles = 0;
    bool is_balanced = false;
  };

  void add_energies(std::span<const Inputs> rows, double step);
  void close_cycle();
  std::vector<Plateau> energised_plateaus() const;

  Wiring wiring_;
  std::vector<uint32_t> phases_;  // Those whose judged voltage is recorded
  uint32_t first_lane_ = 0;
  double period_;
  std::array<double, abi::kPhases> energies_{};
  double elapsed_ = 0;
  bool cycle_has_gap_ = false;
  int64_t cycles_ = 0;
  double previous_ = 0;
  double highest_ = 0;
  std::map<int, Plateau> plateaus_;
  Dwellings weakest_;
  Dwellings strongest_;
};

}  // namespace sagitta::replay
