// The routes; docs/rest.md describes them.
#pragma once

#include "host/store/database.hpp"
#include "rest/http.hpp"

namespace sagitta {
class JsonField;
}

namespace sagitta::rest {

// It and the bodies of its responses belong to one thread.
class Api {
 public:
  Api(Database store, std::string station)
      : store_(std::move(store)), station_(std::move(station)) {}

  Response handle(const Request& request);

 private:
  Response periodic(const JsonField& query);
  Response events(const JsonField& query);
  Response waveform(const JsonField& query);
  Response logbook(const JsonField& query);

  Database store_;
  std::string station_;
};

}  // namespace sagitta::rest
