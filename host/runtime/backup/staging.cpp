#include "host/runtime/backup/staging.hpp"

#include <algorithm>

#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/formats/tar.hpp"
#include "host/runtime/backup/format.hpp"
#include "host/runtime/backup/staged.hpp"
#include "host/runtime/saved_settings.hpp"
#include "host/runtime/secrets.hpp"
#include "host/settings/calibration.hpp"
#include "host/settings/setting_reader.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/store/public_files.hpp"
#include "host/storage/store/schema.hpp"

namespace sagitta::backup {
namespace {

Config config_of(const SettingValues& values) {
  SettingReader reader(JsonField::parse(to_json(values), "the backup's settings"));
  Config config;
  read_calibration(reader, config);
  return config;
}

namespace fs = std::filesystem;

constexpr size_t kLargestSmallEntry = size_t{8} << 20;
constexpr uint64_t kRoomToSpare = uint64_t{16} << 20;

[[noreturn]] void refuse_as_damaged(std::string_view how) {
  throw InputError("the backup is damaged: {}", how);
}

[[noreturn]] void refuse_as_foreign() {
  throw InputError(
      "this is not a backup of Sagitta; give the .tar file as it was saved, and not compressed");
}

bool is_result(const std::string& name) {
  const fs::path path(name);
  const std::string file = path.filename().string();
  return name == DataFolder::kStoreFile ||
         (path.parent_path() == kRecordsFolder && !file.empty() && file != "." && file != "..");
}

}  // namespace

class RestoreStaging::Unpacker {
 public:
  Unpacker(const fs::path& data_folder, RestoreOrder order)
      : data_folder_(data_folder), order_(std::move(order)), folder_(data_folder) {}

  void add(std::string_view piece) {
    if (!reader_.add(piece)) {
      entries_ == 0 ? refuse_as_foreign() : refuse_as_damaged("the header of an entry is wrong");
    }
  }

  RestoreSummary finish() {
    if (entries_ == 0) {
      refuse_as_foreign();
    }
    if (!has_ended_) {
      throw InputError("the backup is cut short, in or after {}", quote(name_));
    }
    if (takes_results()) {
      check_store();
    }
    const std::string origin = fmt::format("a backup of {} from {}", quote(manifest_.instrument),
                                           format_seconds(manifest_.taken));
    folder_.commit(origin, order_.user);
    return {manifest_.instrument, manifest_.taken, takes_results(), notes()};
  }

 private:
  bool takes_results() const { return order_.with_results && manifest_.result_bytes; }

  void begin_entry(const std::string& name, uint64_t bytes) {
    if (entries_ == 0 && name != kManifestEntry) {
      refuse_as_foreign();
    }
    const bool is_in_place =
        entries_ == 0 ||
        (entries_ == 1 ? name == kSecretsEntry : name == kEndEntry || is_result(name));
    if (has_ended_ || !is_in_place || (!is_result(name) && bytes > kLargestSmallEntry)) {
      refuse_as_damaged(fmt::format("{} does not belong there", quote(name)));
    }
    ++entries_;
    name_ = name;
    content_.clear();
    if (name != kEndEntry) {
      digest_.begin_entry(name, bytes);
    }
    if (is_result(name) && takes_results()) {
      require_room(bytes);
      file_.emplace(folder_.path() / name);
    }
  }

  void add_content(std::string_view piece) {
    if (name_ != kEndEntry) {
      digest_.add(piece);
    }
    if (file_) {
      file_->append(piece);
    } else if (!is_result(name_)) {
      content_ += piece;
    }
  }

  void end_entry() {
    file_.reset();
    if (name_ == kManifestEntry) {
      manifest_ = Manifest::parse(content_);
      key_ = key_of(order_.passphrase, manifest_);
    } else if (name_ == kSecretsEntry) {
      take_secrets();
      require_room(takes_results() ? manifest_.result_bytes.value_or(0) : 0);
    } else if (name_ == kEndEntry) {
      if (unseal(content_, key_) != digest_.finish()) {
        refuse_as_damaged("its content is not what was written");
      }
      has_ended_ = true;
    }
  }

  void require_room(uint64_t bytes) const {
    const uint64_t available = fs::space(folder_.path()).available;
    if (bytes > 0 && bytes > available - std::min(available, kRoomToSpare)) {
      throw InputError("the results need {} MB, and {} MB are free; restore without the results",
                       (bytes + kRoomToSpare) / 1'000'000, available / 1'000'000);
    }
  }

  void take_secrets() {
    const std::optional<std::string> text = unseal(content_, key_);
    if (!text) {
      throw InputError("the passphrase is wrong, or the start of the backup is damaged");
    }
    const JsonField root = JsonField::parse(*text, "the backup");
    const PrivateFolder staged(folder_.path());
    for (const auto& [name, content] : root.at("files").members()) {
      if (std::ranges::count(kCarriedFiles, name) > 0) {
        staged.write(name, from_base64(content.text()).value_or(""));
      }
    }
    has_accounts_ = !Accounts(staged).all().empty();

    const RestoredSettings restored{
        resealed(values_of(root.at("settings")),
                 from_base64(root.at("sealing_key").text()).value_or(""),
                 PrivateFolder(data_folder_).sealing_key()),
        order_.with_calibration, order_.with_network, order_.user};
    const Settings settings = parse_settings(
        JsonField::parse(to_json(restored.uploads_over({})), "the backup's settings"));
    if (order_.check) {
      order_.check(settings.config);
    }
    staged.write(RestoredSettings::kFile, restored.text());
    for (const auto& [key, value] : restored.values) {
      has_calibration_ |= is_calibration_key(key);
      has_network_ |= is_network_key(key);
    }
    has_transformer_curves_ = !transformer_curves(config_of(restored.values)).empty();
    network_confirm_s_ = settings.network_confirm_s;
  }

  // The store was copied from a running instrument, which would look like an unclean stop.
  void check_store() const try {
    Database store = open_store(DataFolder::store_in(folder_.path()).string());
    Logbook(store).write(Logbook::stop_note("the backup that is being restored ends here"));
  } catch (const LaterStore&) {
    throw InputError("the results are from a later Sagitta; update this one first");
  }

  std::vector<std::string> notes() const {
    std::vector<std::string> notes;
    if (has_accounts_) {
      notes.emplace_back("The users and their passwords are now those of the backup.");
    }
    if (has_calibration_ && !order_.with_calibration) {
      notes.emplace_back(
          "The backup's calibration was left out, since it belongs to that unit's front end.");
    }
    if (has_transformer_curves_ && !order_.with_calibration) {
      notes.emplace_back(
          R"(So were its transformers' curves; add them to this unit's "response".)");
    }
    if (has_network_ && order_.with_network && network_confirm_s_) {
      notes.push_back(fmt::format(
          "If the backup changes the network, confirm that within {} s of the start, or it is "
          "rolled back.",
          *network_confirm_s_));
    }
    notes.emplace_back(takes_results() ? "The results that were here before are moved to damaged/."
                                       : "No results were restored, and those that are here stay.");
    return notes;
  }

  fs::path data_folder_;
  RestoreOrder order_;
  StagingFolder folder_;
  tar::Reader reader_{{std::bind_front(&Unpacker::begin_entry, this),
                       std::bind_front(&Unpacker::add_content, this),
                       std::bind_front(&Unpacker::end_entry, this)}};
  ContentDigest digest_;
  Manifest manifest_;
  std::string key_;
  size_t entries_ = 0;
  std::string name_;  // These three are of the current entry
  std::string content_;
  std::optional<NewFile> file_;
  bool has_ended_ = false;
  bool has_accounts_ = false;
  bool has_calibration_ = false;
  bool has_transformer_curves_ = false;
  bool has_network_ = false;
  std::optional<int> network_confirm_s_;
};

RestoreStaging::RestoreStaging(const fs::path& data_folder, RestoreOrder order)
    : unpacker_(std::make_unique<Unpacker>(data_folder, std::move(order))) {}

RestoreStaging::~RestoreStaging() = default;

void RestoreStaging::add(std::string_view piece) {
  unpacker_->add(piece);
}

RestoreSummary RestoreStaging::finish() {
  return unpacker_->finish();
}

}  // namespace sagitta::backup
