#include "rest/gate.hpp"

#include <arpa/inet.h>
#include <fmt/core.h>

#include <cstdlib>

#include "host/base/crypto/crypto.hpp"
#include "host/base/input_error.hpp"
#include "host/base/text.hpp"

namespace sagitta::rest {
namespace {

using namespace std::chrono_literals;
using Thread = Continuation::Thread;

constexpr Duration kLoginLifetime = 1h;
constexpr size_t kMostLogins = 1000;
constexpr size_t kLongestName = 100;

// Password guessing must not push all else out of the logbook, so failures get ten entries at once,
// and then one in ten minutes.
constexpr Duration kCostOfNote = 10min;
constexpr Duration kCreditForNotes = 10 * kCostOfNote;

// A challenge for HTTP Basic would open the browser's own dialog over a page that has a form.
bool comes_from_a_script(const Request& request) {
  return request.headers.contains("x-requested-with");
}

Response unauthorised(std::string_view cause, bool is_for_a_script) {
  Response response = error_response(401, cause);
  response.headers.emplace_back(
      "WWW-Authenticate",
      is_for_a_script ? R"(Cookie realm="Sagitta")" : R"(Basic realm="Sagitta", charset="UTF-8")");
  return response;
}

// Credentials in the body take precedence over those of HTTP Basic.
std::optional<std::pair<std::string, std::string>> credentials_of(const Request& request,
                                                                  const JsonField& query) {
  const auto user = query.find("username");
  const auto password = query.find("password");
  if (user && password) {
    return std::pair(user->text(), password->is_text() ? password->text() : password->to_json());
  }
  constexpr std::string_view kScheme = "basic ";
  const std::string_view header = request.header("authorization");
  if (to_lower(header.substr(0, kScheme.size())) != kScheme) {
    return std::nullopt;
  }
  const std::string text = from_base64(trim(header.substr(kScheme.size()))).value_or("");
  const size_t colon = std::min(text.find(':'), text.size());
  return std::pair(text.substr(0, colon), text.substr(std::min(colon + 1, text.size())));
}

// A web page can point its own domain at this address, and would then count as the same site.
bool host_is_no_domain(const Request& request) {
  const std::string_view host = request.header("host");
  const std::string name = to_lower(host.substr(0, host.find(':')));
  in_addr address{};
  return name.empty() || name.starts_with('[') || name == "localhost" ||
         inet_pton(AF_INET, name.c_str(), &address) == 1;
}

}  // namespace

bool may_be_forged(const Request& request) {
  if (const std::string_view site = request.header("sec-fetch-site");
      !site.empty() && site != "same-origin" && site != "none") {
    return true;
  }
  const std::string own = to_lower(
      fmt::format("{}://{}", request.peer.is_secure ? "https" : "http", request.header("host")));
  if (request.headers.contains("origin")) {
    return to_lower(request.header("origin")) != own;
  }
  if (request.headers.contains("referer")) {
    return !to_lower(request.header("referer")).starts_with(own + '/');
  }
  // Over plain HTTP, a page can make a browser fetch an image with a stored password and with none
  // of the headers above.
  const bool is_browser = request.header("user-agent").starts_with("Mozilla/") &&
                          request.headers.contains("accept-language");
  return is_browser && !request.headers.contains("sec-fetch-site");
}

const char* advice_on_first_admin() {
  return std::getenv("SAGITTA_ADMIN_ADVICE");
}

Gate::Gate(const Instrument& instrument)
    : instrument_(instrument), secret_(random_bytes(32)), store_(instrument.folder.connect()) {}

bool Gate::allows_anonymous(const Request& request) const {
  const AnonymousReading rule = instrument_.configurator.settings()->anonymous_reading;
  const bool is_local = request.peer.is_loopback && host_is_no_domain(request);
  return !request.peer.is_secure &&
         (rule == AnonymousReading::kAnybody || (rule == AnonymousReading::kLoopback && is_local));
}

Response Gate::check(const Request& request, const JsonField& query, bool may_be_anonymous,
                     Admitted admitted) {
  const auto credentials = credentials_of(request, query);
  if (const std::optional<Caller> caller = credentials ? std::nullopt : caller_by_cookie(request)) {
    return admitted(*caller);
  }
  const bool is_script = comes_from_a_script(request);
  if (!credentials && may_be_anonymous && allows_anonymous(request)) {
    return admitted({});
  }
  if (advice_on_first_admin() != nullptr && !Accounts(instrument_.secrets).file_exists()) {
    return unauthorised(fmt::format("there is no administrator yet: {}", advice_on_first_admin()),
                        is_script);
  }
  if (!credentials) {
    return unauthorised(R"(give "username" and "password" in the body, or by HTTP Basic)",
                        is_script);
  }
  Attempt attempt{to_lower(credentials->first.substr(0, kLongestName)), credentials->second,
                  request.peer, is_script, std::move(admitted)};
  std::optional<Throttle::Turn> turn = throttle_.admit(attempt.key(), steady_clock());
  if (!turn) {
    Response response = error_response(429, "too many logins are waiting; try again shortly");
    response.headers.emplace_back("Retry-After", "5");
    return response;
  }
  attempt.place = std::move(turn->place);
  return {.continuation = Continuation{Thread::kServing,
                                       [this, attempt] { return recognise(attempt); }, turn->wait}};
}

std::optional<Account> Gate::account_of(const std::string& user) const try {
  const Accounts::ByName accounts = Accounts(instrument_.secrets).all();
  const auto found = accounts.find(user);
  return found != accounts.end() ? std::optional(found->second) : std::nullopt;
} catch (const InputError& damage) {
  throw Unavailable(damage.what());
}

// SameSite does not keep the cookie from a page on another port of this host.
std::optional<Caller> Gate::caller_by_cookie(const Request& request) const {
  const auto session = instrument_.sessions->find(request, steady_clock());
  if (!session || may_be_forged(request)) {
    return std::nullopt;
  }
  const std::optional<Account> account = account_of(session->user);
  if (!account || account->hash != session->password_hash) {
    return std::nullopt;
  }
  return Caller{session->user, account->role, true};
}

// The token includes the account's hash, so that a change of password ends the login.
std::string Gate::token_of(const Attempt& attempt, const Account& account) const {
  return sha256(secret_ + sha256(attempt.peer.address) + sha256(account.hash) +
                sha256(attempt.password));
}

bool Gate::is_known(const std::string& token) {
  const std::scoped_lock lock(mutex_);
  std::erase_if(logins_, [now = steady_clock()](const auto& login) {
    return now - login.second > kLoginLifetime;
  });
  return logins_.contains(token);
}

Response Gate::recognise(Attempt attempt) {
  const std::optional<Account> account = account_of(attempt.user);
  if (account && is_known(token_of(attempt, *account))) {
    throttle_.note_success(attempt.key());
    return attempt.admitted({attempt.user, account->role});
  }
  return {.continuation = Continuation{Thread::kHashing, [this, attempt = std::move(attempt)] {
                                         return verify(attempt);
                                       }}};
}

Response Gate::verify(const Attempt& attempt) {
  const std::optional<Account> account = account_of(attempt.user);
  if (!account) {
    hash_password(attempt.password);  // Takes as long as for a real user, to hide who exists
  }
  const std::string token = account ? token_of(attempt, *account) : "";
  const bool was_known = is_known(token);
  if (!account || (!was_known && !password_matches(attempt.password, account->hash))) {
    note_failure(attempt, account.has_value());
    return unauthorised("the username or the password is wrong", attempt.is_script);
  }
  throttle_.note_success(attempt.key());
  if (!was_known) {
    Logbook(store_).write({Severity::kInfo, "login", "from " + attempt.peer.address,
                           fmt::format("admitted as {}", role_name(account->role)), attempt.user});
    const std::scoped_lock lock(mutex_);
    if (logins_.size() >= kMostLogins) {
      logins_.clear();
    }
    logins_[token] = steady_clock();
  }
  const Caller caller{attempt.user, account->role};
  return {.continuation = Continuation{Thread::kServing, [admitted = attempt.admitted, caller] {
                                         return admitted(caller);
                                       }}};
}

// An unknown name is kept out of the logbook, since it may be a password typed in the wrong field.
void Gate::note_failure(const Attempt& attempt, bool user_exists) {
  const Duration now = steady_clock();
  throttle_.note_failure(attempt.key(), now);
  if (notes_paid_until_ + kCostOfNote > now + kCreditForNotes) {
    ++unnoted_failures_;
    return;
  }
  notes_paid_until_ = std::max(notes_paid_until_, now) + kCostOfNote;
  const int others = std::exchange(unnoted_failures_, 0);
  Logbook(store_).write(
      {Severity::kWarning, "login failed",
       fmt::format(
           "{} from {}{}", user_exists ? "a wrong password" : "an unknown user",
           attempt.peer.address,
           others > 0 ? fmt::format(", after {} failures that were not entered", others) : ""),
       "refused", user_exists ? attempt.user : ""});
}

}  // namespace sagitta::rest
