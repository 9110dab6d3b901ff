// Logins that a browser keeps in a cookie; docs/access.md gives the rules.
#pragma once

#include <mutex>

#include "host/storage/private/accounts.hpp"
#include "rest/http/messages.hpp"

namespace sagitta::rest {

// For any thread. `now` is by the steady clock.
class PageSessions {
 public:
  static constexpr std::chrono::hours kLifetime{8};

  struct Session {
    std::string user;
    std::string password_hash;  // As it was at the login, so that a new password ends the session
    Duration expiry{};
  };

  // Both return the value of the header Set-Cookie.
  std::string begin(const Request& request, const std::string& user, const Account& account,
                    Duration now);
  std::string end(const Request& request);

  std::optional<Session> find(const Request& request, Duration now) const;

 private:
  void make_room_for(const std::string& user, Duration now);

  mutable std::mutex mutex_;
  std::map<std::string, Session> sessions_;  // By the SHA-256 of the token
};

}  // namespace sagitta::rest
