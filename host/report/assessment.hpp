// Makes a report from a store, a little at a time.
#pragma once

#include "host/query/text_source.hpp"
#include "host/report/order.hpp"
#include "host/store/database.hpp"

namespace sagitta::report {

// `present` counts while the store has no settings of its own. Throws an InputError.
TextSource assess(Database& store, const Setup& present, const Order& order);

}  // namespace sagitta::report
