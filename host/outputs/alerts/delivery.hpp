#pragma once

#include "host/outputs/alerts/message.hpp"
#include "host/outputs/output.hpp"

namespace sagitta::alerts {

// Returns once the server has accepted the message. Throws a TransferError.
void deliver(const Message& message, const Rule& rule, const OutputContext& context,
             Database& store, const std::stop_token& stop);

}  // namespace sagitta::alerts
