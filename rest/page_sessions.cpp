#include "rest/page_sessions.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "host/base/crypto/crypto.hpp"
#include "host/base/text.hpp"

namespace sagitta::rest {
namespace {

constexpr size_t kTokenBytes = 33;  // Their Base64 needs no padding
constexpr size_t kMostOfOneUser = 20;

// A browser shares cookies among the ports of a host, as behind tunnels to several instruments.
// With the prefix __Host-, no answer over plain HTTP can replace the cookie (RFC 6265bis, 4.1.3).
std::string cookie_name(const Request& request) {
  const std::string_view host = request.header("host");
  return fmt::format("{}sagitta-{}", request.peer.is_secure ? "__Host-" : "",
                     parse_integer(host.substr(host.rfind(':') + 1)).value_or(0));
}

std::string cookie_of(const Request& request, std::string_view token, std::chrono::seconds life) {
  return fmt::format("{}={}; Max-Age={}; Path=/; HttpOnly; SameSite=Strict{}", cookie_name(request),
                     token, life.count(), request.peer.is_secure ? "; Secure" : "");
}

std::string token_in(const Request& request) {
  const std::string lead = cookie_name(request) + '=';
  for (const std::string_view cookie : split(request.header("cookie"), ';')) {
    if (cookie.starts_with(lead)) {
      return std::string(cookie.substr(lead.size()));
    }
  }
  return "";
}

}  // namespace

std::string PageSessions::begin(const Request& request, const std::string& user,
                                const Account& account, Duration now) {
  const std::string token = to_base64(random_bytes(kTokenBytes));
  const std::scoped_lock lock(mutex_);
  sessions_.erase(sha256(token_in(request)));
  make_room_for(user, now);
  sessions_[sha256(token)] = {user, account.hash, now + kLifetime};
  return cookie_of(request, token, kLifetime);
}

// A user who logs in again and again ends only their own oldest sessions.
void PageSessions::make_room_for(const std::string& user, Duration now) {
  std::erase_if(sessions_, [now](const auto& entry) { return entry.second.expiry <= now; });
  std::multimap<Duration, std::string> own;
  for (const auto& [key, session] : sessions_) {
    if (session.user == user) {
      own.emplace(session.expiry, key);
    }
  }
  if (own.size() >= kMostOfOneUser) {
    sessions_.erase(own.begin()->second);
  }
}

std::string PageSessions::end(const Request& request) {
  const std::scoped_lock lock(mutex_);
  sessions_.erase(sha256(token_in(request)));
  return cookie_of(request, "", {});
}

std::optional<PageSessions::Session> PageSessions::find(const Request& request,
                                                        Duration now) const {
  const std::scoped_lock lock(mutex_);
  const auto found = sessions_.find(sha256(token_in(request)));
  if (found == sessions_.end() || found->second.expiry <= now) {
    return std::nullopt;
  }
  return found->second;
}

}  // namespace sagitta::rest
