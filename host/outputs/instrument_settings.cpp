#include "host/outputs/instrument_settings.hpp"

namespace sagitta {

report::Order order_for(const Settings& settings) {
  report::Order order;
  order.terms = settings.report;
  order.zone = settings.zone;
  order.level = settings.config.voltage_level;
  order.demand_current = settings.config.demand_current;
  return order;
}

}  // namespace sagitta
