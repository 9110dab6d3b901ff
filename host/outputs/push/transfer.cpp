#include "host/outputs/push/transfer.hpp"

#include <fmt/core.h>

#include <sstream>
#include <utility>

#include "host/base/files.hpp"
#include "host/outputs/curl_link.hpp"

namespace sagitta {
namespace {

// One connection to a centre.
class Link {
 public:
  Link(const Centre& centre, const Parcel& parcel, std::stop_token stop)
      : centre_(centre),
        link_({centre, parcel.password, parcel.client_key, centre.encrypts, centre.timeout_s},
              std::move(stop)) {
    if (centre.scheme == "sftp") {
      link_.set(CURLOPT_SSH_HOST_PUBLIC_KEY_SHA256, centre.host_key.c_str());
      link_.set(CURLOPT_SSH_AUTH_TYPES, long{CURLSSH_AUTH_PASSWORD | CURLSSH_AUTH_KEYBOARD});
    }
  }

  // A file that is not yet whole has another name, so that nothing at the centre takes it up.
  void upload(const std::string& name, std::istream& content, uint64_t bytes) {
    const bool is_https = centre_.scheme == "https";
    const std::string unfinished = name + ".part";
    const std::string folder = centre_.url + (centre_.url.ends_with('/') ? "" : "/");
    const CurlLink::Lines renaming = CurlLink::lines_of(
        is_https ? std::vector<std::string>() : commands_to_rename(folder, unfinished, name));
    const CurlLink::Lines headers =
        CurlLink::lines_of({"Content-Type: application/octet-stream", "Expect:"});
    link_.set(CURLOPT_URL, (folder + (is_https ? name : unfinished)).c_str());
    link_.set(CURLOPT_UPLOAD, 1L);
    link_.set(CURLOPT_INFILESIZE_LARGE, static_cast<curl_off_t>(bytes));
    link_.set(CURLOPT_READDATA, &content);
    link_.set(
        CURLOPT_READFUNCTION, +[](char* buffer, size_t, size_t count, void* stream) {
          return static_cast<size_t>(static_cast<std::istream*>(stream)
                                         ->read(buffer, static_cast<std::streamsize>(count))
                                         .gcount());
        });
    link_.set(CURLOPT_SEEKDATA, &content);
    link_.set(
        CURLOPT_SEEKFUNCTION, +[](void* stream, curl_off_t offset, int /*origin*/) {
          static_cast<std::istream*>(stream)->clear();
          return static_cast<std::istream*>(stream)->seekg(offset) ? CURL_SEEKFUNC_OK
                                                                   : CURL_SEEKFUNC_FAIL;
        });
    link_.set(CURLOPT_POSTQUOTE, renaming.get());
    link_.set(CURLOPT_HTTPHEADER, headers.get());
    link_.perform();
    if (is_https) {
      check_status(bytes);
    }
  }

  void mail(const Parcel& parcel) {
    const std::string name = parcel.file.filename().string();
    const std::string type = "application/octet-stream";
    Mail mail{centre_.mail_from,
              {centre_.mail_to},
              name,
              parcel.time,
              {{type, name, "", parcel.file.string()}}};
    if (!parcel.signature.empty()) {
      mail.parts.push_back({type, name + ".sig", parcel.signature});
    }
    link_.send(centre_.url, mail);
  }

 private:
  // A command after a star may fail. FTP is in the folder by then, and SFTP needs whole paths.
  std::vector<std::string> commands_to_rename(const std::string& folder, const std::string& from,
                                              const std::string& to) const {
    if (centre_.scheme != "sftp") {
      return {"*DELE " + to, "RNFR " + from, "RNTO " + to};
    }
    const std::string encoded = folder.substr(folder.find('/', folder.find("://") + 3));
    const std::unique_ptr<char, void (*)(void*)> decoded(
        curl_easy_unescape(link_.handle(), encoded.c_str(), 0, nullptr), curl_free);
    const std::string_view path = decoded.get();
    const std::string_view plain = path.substr(path.starts_with("/~/") ? 3 : 0);
    return {fmt::format(R"(*rm "{}{}")", plain, to),
            fmt::format(R"(rename "{0}{1}" "{0}{2}")", plain, from, to)};
  }

  // 202 only promises, and a redirect would take the password elsewhere.
  void check_status(uint64_t bytes) const {
    const long status = link_.status();
    curl_off_t sent = 0;
    curl_easy_getinfo(link_.handle(), CURLINFO_SIZE_UPLOAD_T, &sent);
    if (status != 200 && status != 201 && status != 204) {
      const bool is_redirect = status / 100 == 3;
      const bool concerns_the_file =
          status == 400 || status == 409 || status == 413 || status == 422;
      throw TransferError(fmt::format("the centre answered with status {}{}", status,
                                      is_redirect ? ", and redirects are not followed" : ""),
                          concerns_the_file);
    }
    if (static_cast<uint64_t>(sent) != bytes) {
      throw TransferError("the centre answered before it had the whole file", false);
    }
  }

  const Centre& centre_;
  CurlLink link_;
};

}  // namespace

void transfer(const Centre& centre, const Parcel& parcel, const std::stop_token& stop) {
  Link link(centre, parcel, stop);
  if (centre.scheme.starts_with("smtp")) {
    link.mail(parcel);
    return;
  }
  // The signature first: when the file appears, it can be checked.
  const std::string name = parcel.file.filename().string();
  if (!parcel.signature.empty()) {
    std::istringstream signature(parcel.signature);
    link.upload(name + ".sig", signature, parcel.signature.size());
  }
  std::ifstream content = open_input(parcel.file);
  link.upload(name, content, std::filesystem::file_size(parcel.file));
}

}  // namespace sagitta
