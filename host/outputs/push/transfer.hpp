// Sends one file to one centre, by libcurl; docs/push.md gives the wire format.
#pragma once

#include <filesystem>
#include <stop_token>

#include "host/base/time.hpp"
#include "host/outputs/push/settings.hpp"
#include "host/outputs/transfer_error.hpp"

namespace sagitta {

struct Parcel {
  std::filesystem::path file;
  std::string signature;  // Or empty
  std::string password;
  std::string client_key;
  Utc time;
};

// Returns only once the centre has confirmed it. Throws a TransferError.
void transfer(const Centre& centre, const Parcel& parcel, const std::stop_token& stop);

}  // namespace sagitta
