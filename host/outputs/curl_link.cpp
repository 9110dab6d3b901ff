#include "host/outputs/curl_link.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "host/base/crypto/crypto.hpp"
#include "host/base/version.hpp"
#include "host/outputs/curl_tls.hpp"

namespace sagitta {
namespace {

std::string mail_date(Utc time) {
  constexpr std::string_view kMonths = "JanFebMarAprMayJunJulAugSepOctNovDec";
  const CivilTime t = to_civil(time);
  return fmt::format("{} {} {} {:02}:{:02}:{:02} +0000", t.day,
                     kMonths.substr(3 * (t.month - 1), 3), t.year, t.hour, t.minute, t.second);
}

// Text that is not plain ASCII goes in encoded words of whole characters (RFC 2047), so that
// nothing in it can end the header.
std::string header_text(std::string_view text) {
  constexpr size_t kMostBytesInWord = 39;
  const auto is_plain = [](unsigned char c) {
    return c >= ' ' && c <= '~' && c != '?';
  };
  if (std::ranges::all_of(text, is_plain)) {
    return std::string(text);
  }
  std::vector<std::string> words;
  while (!text.empty()) {
    size_t end = std::min(text.size(), kMostBytesInWord);
    while (end > 1 && end < text.size() && (static_cast<unsigned char>(text[end]) & 0xC0) == 0x80) {
      --end;
    }
    words.push_back("=?UTF-8?B?" + to_base64(text.substr(0, end)) + "?=");
    text.remove_prefix(end);
  }
  return fmt::format("{}", fmt::join(words, "\r\n "));
}

}  // namespace

CurlLink::CurlLink(const Terms& terms, std::stop_token stop)
    : timeout_s_(terms.timeout_s), stop_(std::move(stop)) {
  static const CURLcode initialised = curl_global_init(CURL_GLOBAL_DEFAULT);
  require(initialised);
  handle_.reset(curl_easy_init());
  set(CURLOPT_ERRORBUFFER, detail_.data());
  set(CURLOPT_NOSIGNAL, 1L);
  set(CURLOPT_PROXY, "");
  set(CURLOPT_USERAGENT, ("Sagitta/" + std::string(kProgramVersion)).c_str());
  set(CURLOPT_CONNECTTIMEOUT, long{timeout_s_});
  set(CURLOPT_SERVER_RESPONSE_TIMEOUT, long{timeout_s_});
  set(CURLOPT_NOPROGRESS, 0L);
  set(CURLOPT_XFERINFOFUNCTION, &CurlLink::on_progress);
  set(CURLOPT_XFERINFODATA, this);
  set(CURLOPT_WRITEFUNCTION, +[](char*, size_t, size_t count, void*) { return count; });
  set_security(terms);
}

CurlLink::Lines CurlLink::lines_of(const std::vector<std::string>& texts) {
  Lines lines(nullptr, curl_slist_free_all);
  for (const std::string& text : texts) {
    lines.reset(curl_slist_append(lines.release(), text.c_str()));
  }
  return lines;
}

void CurlLink::require(CURLcode result) {
  if (result != CURLE_OK) {
    throw TransferError(curl_easy_strerror(result), false);
  }
}

void CurlLink::set_pem(CURLoption option, std::string text) {
  curl_blob blob{text.data(), text.size(), CURL_BLOB_COPY};
  set(option, &blob);
}

void CurlLink::set_security(const Terms& terms) {
  const Login& login = terms.login;
  set(CURLOPT_SSLVERSION, long{CURL_SSLVERSION_TLSv1_2});
  set(CURLOPT_SSL_CTX_FUNCTION, &prepare_curl_tls);
  set(CURLOPT_USE_SSL, static_cast<long>(terms.encrypts ? CURLUSESSL_ALL : CURLUSESSL_NONE));
  if (!login.ca_certificate.empty()) {
    set_pem(CURLOPT_CAINFO_BLOB, login.ca_certificate);
    set(CURLOPT_CAPATH, static_cast<const char*>(nullptr));
  }
  if (!login.client_certificate.empty()) {
    set_pem(CURLOPT_SSLCERT_BLOB, login.client_certificate);
    set_pem(CURLOPT_SSLKEY_BLOB, terms.client_key);
  }
  if (!login.username.empty()) {
    set(CURLOPT_USERNAME, login.username.c_str());
    set(CURLOPT_PASSWORD, terms.password.c_str());
  }
}

// Only what is sent counts as progress, so an answer that trickles for ever is a stall too.
int CurlLink::on_progress(void* self, curl_off_t /*to_receive*/, curl_off_t /*received*/,
                          curl_off_t /*to_send*/, curl_off_t sent) {
  CurlLink& link = *static_cast<CurlLink*>(self);
  if (std::exchange(link.sent_, sent) != sent) {
    link.last_progress_ = steady_clock();
  }
  const bool has_stalled =
      steady_clock() - link.last_progress_ > std::chrono::seconds(link.timeout_s_);
  return link.stop_.stop_requested() || has_stalled ? 1 : 0;
}

void CurlLink::perform() {
  last_progress_ = steady_clock();
  const CURLcode result = curl_easy_perform(handle());
  if (result == CURLE_ABORTED_BY_CALLBACK) {
    throw TransferError(fmt::format("timed out: no progress for {} s", timeout_s_), false);
  }
  if (result != CURLE_OK) {
    const bool concerns_the_file = result == CURLE_UPLOAD_FAILED || result == CURLE_QUOTE_ERROR ||
                                   result == CURLE_FILESIZE_EXCEEDED ||
                                   result == CURLE_WEIRD_SERVER_REPLY;
    throw TransferError(detail_[0] != 0 ? detail_.data() : curl_easy_strerror(result),
                        concerns_the_file);
  }
}

long CurlLink::status() const {
  long status = 0;
  curl_easy_getinfo(handle(), CURLINFO_RESPONSE_CODE, &status);
  return status;
}

void CurlLink::send(const std::string& url, const Mail& mail) {
  const std::unique_ptr<curl_mime, void (*)(curl_mime*)> message(curl_mime_init(handle()),
                                                                 curl_mime_free);
  for (const Mail::Part& given : mail.parts) {
    curl_mimepart* part = curl_mime_addpart(message.get());
    require(given.path.empty() ? curl_mime_data(part, given.content.data(), given.content.size())
                               : curl_mime_filedata(part, given.path.c_str()));
    require(curl_mime_encoder(part, "base64"));
    require(curl_mime_type(part, given.type.c_str()));
    require(curl_mime_filename(part, given.file_name.empty() ? nullptr : given.file_name.c_str()));
  }
  const Lines recipients = lines_of(mail.to);
  const Lines headers =
      lines_of({"From: " + mail.from, fmt::format("To: {}", fmt::join(mail.to, ", ")),
                "Subject: " + header_text(mail.subject), "Date: " + mail_date(mail.time)});
  set(CURLOPT_URL, url.c_str());
  set(CURLOPT_MAIL_FROM, mail.from.c_str());
  set(CURLOPT_MAIL_RCPT, recipients.get());
  set(CURLOPT_HTTPHEADER, headers.get());
  set(CURLOPT_MIMEPOST, message.get());
  perform();
}

}  // namespace sagitta
