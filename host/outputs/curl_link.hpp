// A connection to a server that the instrument calls, by libcurl.
#pragma once

#include <curl/curl.h>

#include <array>
#include <memory>
#include <stop_token>

#include "host/base/system_clock.hpp"
#include "host/outputs/transfer_error.hpp"
#include "host/settings/login.hpp"

namespace sagitta {

struct Mail {
  struct Part {
    std::string type;
    std::string file_name;  // Empty for the message's own text
    std::string content{};
    std::string path{};  // Of a file that is read in the place of `content`
  };

  std::string from;
  std::vector<std::string> to;
  std::string subject;  // Any UTF-8
  Utc time;
  std::vector<Part> parts;
};

class CurlLink {
 public:
  using Lines = std::unique_ptr<curl_slist, void (*)(curl_slist*)>;

  struct Terms {
    const Login& login;
    std::string password;  // These two are the login's, unsealed
    std::string client_key;
    bool encrypts;  // Whether FTP and SMTP must start TLS
    int timeout_s;
  };

  // All functions throw a TransferError.
  CurlLink(const Terms& terms, std::stop_token stop);
  CurlLink(const CurlLink&) = delete;
  CurlLink& operator=(const CurlLink&) = delete;

  template <typename Value>
  void set(CURLoption option, Value value) {
    require(curl_easy_setopt(handle(), option, value));
  }

  void perform();
  void send(const std::string& url, const Mail& mail);

  // Of the last answer.
  long status() const;
  CURL* handle() const { return handle_.get(); }

  static Lines lines_of(const std::vector<std::string>& texts);

 private:
  static void require(CURLcode result);
  static int on_progress(void* self, curl_off_t to_receive, curl_off_t received, curl_off_t to_send,
                         curl_off_t sent);
  void set_pem(CURLoption option, std::string text);
  void set_security(const Terms& terms);

  int timeout_s_;
  std::stop_token stop_;
  std::array<char, CURL_ERROR_SIZE> detail_{};
  curl_off_t sent_ = 0;
  Duration last_progress_ = steady_clock();
  std::unique_ptr<CURL, void (*)(CURL*)> handle_{nullptr, curl_easy_cleanup};
};

}  // namespace sagitta
