#include "rest/page_sessions.hpp"

#include <gtest/gtest.h>

namespace sagitta::rest {
namespace {

using namespace std::chrono_literals;

Request log_in(PageSessions& sessions, const std::string& user, Duration now) {
  const std::string header = sessions.begin({}, user, {}, now);
  Request request;
  request.headers["cookie"] = "other=1; " + header.substr(0, header.find(';'));
  return request;
}

TEST(PageSessions, EndAfterEightHours) {
  PageSessions sessions;
  const Request request = log_in(sessions, "otto", 1h);
  EXPECT_TRUE(sessions.find(request, 9h - 1s));
  EXPECT_FALSE(sessions.find(request, 9h));
  EXPECT_FALSE(sessions.find({}, 1h));
}

TEST(PageSessions, ManyLoginsEndOnlyTheSameUsersOldest) {
  PageSessions sessions;
  const Request other = log_in(sessions, "vera", 0s);
  std::vector<Request> own;
  for (Duration now = 1s; now <= 21s; now += 1s) {
    own.push_back(log_in(sessions, "otto", now));
  }
  EXPECT_TRUE(sessions.find(other, 1min));
  EXPECT_FALSE(sessions.find(own[0], 1min));
  EXPECT_TRUE(sessions.find(own[1], 1min));
}

}  // namespace
}  // namespace sagitta::rest
