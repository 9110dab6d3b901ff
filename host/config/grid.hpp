// The network being measured. All values are primary quantities.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace sagitta {

class JsonField;

enum class Wiring : uint8_t { kSinglePhase, kThreeWire, kFourWire };

// "1-phase", "3-wire", "4-wire"; 1P2W, 3P3W and 3P4W are read too.
std::string_view wiring_name(Wiring wiring);
std::optional<Wiring> parse_wiring(std::string_view text);

constexpr double kLowestNominal = 1e-3;
constexpr double kHighestNominal = 1e7;

struct Grid {
  Wiring wiring = Wiring::kFourWire;
  double nominal_voltage = 230;  // Line to line on three wires, otherwise line to neutral
  double nominal_current = 100;
  int nominal_frequency = 50;

  int window_cycles() const { return nominal_frequency / 5; }
};

// What the user has said about the grid. The source of the signal supplies the rest.
struct GridHints {
  std::optional<Wiring> wiring;
  std::optional<double> nominal_voltage;
  std::optional<double> nominal_current;
  std::optional<int> nominal_frequency;

  // These hints, with their gaps filled from `weaker`.
  GridHints over(const GridHints& weaker) const;
  Grid over(const Grid& weaker) const;
};

// Reads the keys "wiring", "nominal voltage", "nominal current" and "nominal frequency".
GridHints read_grid_hints(const JsonField& object);

}  // namespace sagitta
