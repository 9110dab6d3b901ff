#include "host/outputs/push/deliveries.hpp"

#include <algorithm>

#include "host/base/json.hpp"
#include "host/storage/store/public_files.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

std::vector<std::string> files_of(Statement rows) {
  std::vector<std::string> files;
  while (rows.step()) {
    files.push_back(rows.text(0));
  }
  return files;
}

}  // namespace

std::vector<std::string> pqdif_files_in(const DataFolder& folder) {
  std::vector<std::string> names;
  const auto entries = PublicFiles(folder.path()).list(kRecordsFolder, "*.pqd");
  for (const PublicFiles::Entry& entry : entries.value_or(std::vector<PublicFiles::Entry>())) {
    // The name goes into commands and headers, and ours have nothing but these.
    const bool is_plain = std::ranges::all_of(entry.name, [](unsigned char c) {
      return std::isalnum(c) != 0 || c == '-' || c == '_' || c == '.';
    });
    if (is_plain) {
      names.push_back(entry.name);
    }
  }
  return names;
}

void mark_due(Database& store, const Centre& centre, const std::vector<std::string>& files) {
  Transaction transaction(store);
  for (const std::string& file : files) {
    store.run(tables::kDeliveries.insert("IGNORE"), centre.name, file, int64_t{0});
  }
  transaction.commit();
}

std::vector<std::string> due_files(Database& store, const Centre& centre) {
  return files_of(store.query(
      tables::kDeliveries.select("file") + " WHERE centre = ? AND NOT confirmed ORDER BY file",
      centre.name));
}

void mark_confirmed(Database& store, const Centre& centre, const std::string& file) {
  store.run(tables::kDeliveries.insert("REPLACE"), centre.name, file, int64_t{1});
}

std::optional<std::string> centre_that_awaits(Database& store, const PushSettings& push,
                                              const std::string& file) {
  for (const Centre& centre : push.centres) {
    if (!store
             .query(
                 tables::kDeliveries.select("1") + " WHERE file = ? AND centre = ? AND confirmed",
                 file, centre.name)
             .step()) {
      return centre.name;
    }
  }
  return std::nullopt;
}

std::vector<std::string> delivered_files(Database& store, const PushSettings& push) {
  std::vector<std::string> centres(push.centres.size());
  std::ranges::transform(push.centres, centres.begin(), &Centre::name);
  return files_of(store.query(
      "SELECT file FROM deliveries WHERE confirmed AND centre IN (SELECT value FROM json_each(?1))"
      " GROUP BY file HAVING sum(" +
          tables::kDeliveries.verified() + ") = json_array_length(?1)",
      Json(centres).text()));
}

void keep_only(Database& store, const std::vector<std::string>& files) {
  store.run("DELETE FROM deliveries WHERE file NOT IN (SELECT value FROM json_each(?))",
            Json(files).text());
}

}  // namespace sagitta
