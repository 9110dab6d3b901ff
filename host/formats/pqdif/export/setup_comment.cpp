#include "host/formats/pqdif/export/setup_comment.hpp"

#include "host/base/input_error.hpp"
#include "host/base/json_value.hpp"
#include "pqdif/ids/ids.hpp"

namespace sagitta::pqdif_export {

pqdif::Element setup_comment(const Setup& setup) {
  const Grid& grid = setup.grid;
  const Json comment = Json::object({{"wiring", wiring_name(grid.wiring)},
                                     {"nominal voltage", grid.nominal_voltage},
                                     {"nominal current", grid.nominal_current},
                                     {"nominal frequency", grid.nominal_frequency},
                                     {"lanes", setup.front_end.connected.to_ulong()},
                                     {"simulated", setup.is_simulated},
                                     {"settings", Json::parse(setup.config.document)}});
  return pqdif::text(pqdif::tag::kComments, comment.text());
}

std::optional<Setup> read_setup_comment(const pqdif::MonitorSettings& settings) try {
  const pqdif::Element* element = pqdif::find(settings.other, pqdif::tag::kComments);
  if (element == nullptr || !settings.effective) {
    return std::nullopt;
  }
  const JsonField comment = JsonField::parse(element->text().value_or(""), "");
  Setup setup{parse_config(comment.at("settings")), read_grid_hints(comment).over(Grid()),
              FrontEnd(), *settings.effective, comment.at("simulated").boolean()};
  setup.front_end.connected = comment.at("lanes").integer(0, (1 << abi::kLanes) - 1);
  return setup;
} catch (const InputError&) {
  return std::nullopt;
}

}  // namespace sagitta::pqdif_export
