// The commands that print what an instrument offers its clients.
#include <iostream>

#include "app/collector.hpp"
#include "host/outputs/iec61850/output.hpp"
#include "host/outputs/modbus/map/table.hpp"
#include "host/settings/schema_views.hpp"

namespace sagitta::app {

void print_settings_schema(SchemaForm form) {
  const Schema& schema = settings_schema();
  if (form == SchemaForm::kJson) {
    std::cout << schema_as_json(schema).indented_text() << '\n';
  } else if (form == SchemaForm::kOpenApi) {
    for (const Setting& setting : schema) {
      std::cout << setting.key << ": " << value_schema_of(setting).text() << '\n';
    }
  } else {
    std::cout
        << "# Settings\n\nEvery key is optional. [Configuration](configuration.md) says how to "
           "give and change them.\n`sagitta settings` prints this page from the schema of "
           "settings, so do not edit it.\n"
        << schema_as_markdown(schema);
  }
}

void print_modbus_map() {
  std::cout << modbus::describe_table();
}

void print_icd(const SignalOptions& options, bool as_template) {
  const Settings settings = read_settings(options);
  const Supply& supply = wiring_row(settings.config.grid.wiring.value_or(Grid().wiring)).supply;
  const Grid usual{.nominal_voltage = supply.usual_phase_voltage,
                   .nominal_frequency = supply.usual_frequency};
  iec61850::Design design = iec61850::design_of(settings, judged_grid(usual, settings.config));
  if (as_template) {
    design.ied_name = "TEMPLATE";  // IEC 61850-6, clause 7
  }
  std::cout << iec61850::describe_in_scl(iec61850::Model(design), settings.network);
}

}  // namespace sagitta::app
