// Decides who a request comes from; docs/access.md gives the rules.
#pragma once

#include "host/base/crypto/throttle.hpp"
#include "rest/routes/routes.hpp"

namespace sagitta::rest {

// Whether another site's page may have made a browser send this request.
bool may_be_forged(const Request& request);

// A system whose log nobody can read has its own way to set the first password, and says which.
// This is null elsewhere.
const char* advice_on_first_admin();

class Gate {
 public:
  using Admitted = std::function<Response(const Caller&)>;

  explicit Gate(const Instrument& instrument);

  // Returns a refusal, or the response of `admitted`. That runs on the serving thread, at once or
  // after the password has been checked.
  Response check(const Request& request, const JsonField& query, bool may_be_anonymous,
                 Admitted admitted);

 private:
  struct Attempt {
    std::string user;
    std::string password;
    Peer peer;
    bool is_script = false;
    Admitted admitted;
    std::shared_ptr<void> place{};

    Throttle::Key key() const { return {peer.network, user}; }
  };

  bool allows_anonymous(const Request& request) const;
  std::optional<Account> account_of(const std::string& user) const;
  std::optional<Caller> caller_by_cookie(const Request& request) const;
  std::string token_of(const Attempt& attempt, const Account& account) const;
  bool is_known(const std::string& token);
  Response recognise(Attempt attempt);
  Response verify(const Attempt& attempt);
  void note_failure(const Attempt& attempt, bool user_exists);

  const Instrument& instrument_;
  Throttle throttle_;
  std::string secret_;

  // A password hash takes seconds on a device, so successful logins are remembered.
  std::mutex mutex_;
  std::map<std::string, Duration> logins_;  // The time of each login, by its token

  // Only the hashing thread uses the members from here on.
  Database store_;
  Duration notes_paid_until_{};
  int unnoted_failures_ = 0;
};

}  // namespace sagitta::rest
