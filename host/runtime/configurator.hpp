// The settings of a running instrument: where they come from, and how they change.
//
// The settings are saved whenever they have been found sound, and that copy is the last good
// configuration.
#pragma once

#include <atomic>
#include <mutex>

#include "host/runtime/platform.hpp"
#include "host/runtime/saved_settings.hpp"
#include "host/runtime/settings.hpp"
#include "host/settings/values.hpp"
#include "host/storage/logbook/logbook.hpp"
#include "host/storage/private/private_folder.hpp"

namespace sagitta {

// For any thread. A change that is refused throws an InputError, and has changed nothing.
class Configurator {
 public:
  struct Sources {
    std::function<SettingValues()> read_base;
    std::function<void(const Config&)> check;  // Against the hardware
  };

  // Throws an InputError if neither the base nor an earlier configuration will do.
  Configurator(Sources sources, const PrivateFolder& folder, Status& status);

  // Once the instrument has come up: applies and saves the settings, and reports a fall-back.
  void start(Platform& platform, Database store);

  std::shared_ptr<const Settings> settings() const;

  // Grows with each change, and is cheap to ask.
  int revision() const { return revision_; }

  void upload(SettingValues changes, const std::string& user);
  // The settings that this upload would give.
  std::shared_ptr<const Settings> check(SettingValues changes) const;
  void check_hardware(const Config& config) const { sources_.check(config); }
  void reload(const std::string& user);

  // A change of the network is on trial until it is confirmed, and is not saved before.
  std::optional<Duration> time_to_confirm() const;
  bool confirm_network(const std::string& user);
  void roll_back_if_due();

 private:
  struct State {
    SettingLayers layers;
    std::shared_ptr<const Settings> settings;
    std::optional<SettingValues> confirmed_network;  // The uploaded one, during a trial
    Duration deadline{};
  };

  State state() const;
  State checked(SettingLayers layers) const;
  State changed(const State& before, SettingValues changes) const;
  State load();
  void take_restored();
  static void put_network_on_trial(const State& before, State& next);
  void save(const State& state) const;
  void note_changes(const Settings& before, const State& next, const std::string& user,
                    std::string_view effect);
  void change_to(const State& next, const std::string& user, std::string_view effect);

  Sources sources_;
  const PrivateFolder& folder_;
  Status& status_;
  std::optional<std::string> fallen_back_;  // Why the last good configuration is in use
  std::shared_ptr<const Settings> last_good_;
  std::string restored_by_;  // The user, if this start takes its settings from a backup

  std::mutex changing_;  // Guards the next two
  Platform* platform_ = nullptr;
  Database store_{""};

  mutable std::mutex reading_;
  State state_;
  std::atomic<int> revision_ = 0;
};

}  // namespace sagitta
