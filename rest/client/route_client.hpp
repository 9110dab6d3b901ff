// A client of an instrument's routes. A failure or a refusal throws an InputError.
#pragma once

#include "host/base/json.hpp"
#include "rest/client/address.hpp"

namespace sagitta::rest {

class RouteClient {
 public:
  // `certificate` names a PEM file to trust in place of the system's. It may be empty, and so may
  // `user`.
  RouteClient(const std::string& url, std::string certificate, std::string user,
              std::string password);

  JsonField post(const std::string& route, const std::string& body = "{}") const;
  std::string post_for_text(const std::string& route, const std::string& body) const;

 private:
  Address address_;
  std::string certificate_;
  std::string user_;
  std::string password_;
};

}  // namespace sagitta::rest
