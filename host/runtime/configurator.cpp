#include "host/runtime/configurator.hpp"

#include <fmt/core.h>

#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/log.hpp"
#include "host/runtime/secrets.hpp"

namespace sagitta {
namespace {

SettingValues network_part_of(SettingValues values) {
  std::erase_if(values, [](const auto& entry) { return !is_network_key(entry.first); });
  return values;
}

SettingValues with_network_part(SettingValues values, const SettingValues& network) {
  std::erase_if(values, [](const auto& entry) { return is_network_key(entry.first); });
  values.insert(network.begin(), network.end());
  return values;
}

}  // namespace

Configurator::Configurator(Sources sources, const PrivateFolder& folder, Status& status)
    : sources_(std::move(sources)), folder_(folder), status_(status), state_(load()) {
  take_restored();
}

Configurator::State Configurator::checked(SettingLayers layers) const {
  const std::string text = to_json(overlaid(layers.base, layers.uploaded));
  auto settings =
      std::make_shared<const Settings>(parse_settings(JsonField::parse(text, "configuration")));
  sources_.check(settings->config);
  return {std::move(layers), std::move(settings), std::nullopt};
}

Configurator::State Configurator::load() {
  fallen_back_.reset();
  std::optional<State> last_good;
  for (const std::string_view name :
       {kSettingsFiles[0], kSettingsFiles[1], kSettingsBeforeUpdateFile}) {
    try {
      if (std::optional<SettingLayers> saved =
              last_good ? std::nullopt : read_saved_settings(folder_, name)) {
        last_good = checked(std::move(*saved));
      }
    } catch (const InputError& error) {
      fallen_back_ = error.what();
    }
  }
  last_good_ = last_good ? last_good->settings : nullptr;
  try {
    // Of an upload and an edit of the base, the later wins.
    SettingLayers layers = last_good ? last_good->layers : SettingLayers();
    SettingValues base = sources_.read_base();
    for (const std::string& key : keys_that_differ(layers.base, base)) {
      if (base.contains(key)) {
        layers.uploaded.erase(key);
      }
    }
    return checked({std::move(base), std::move(layers.uploaded)});
  } catch (const InputError& error) {
    if (!last_good) {
      throw;
    }
    fallen_back_ = error.what();
    return *last_good;
  }
}

void Configurator::take_restored() try {
  if (const std::optional<std::string> text = folder_.read(RestoredSettings::kFile)) {
    const RestoredSettings restored = RestoredSettings::parse(*text);
    State next = checked({state_.layers.base, restored.uploads_over(state_.layers)});
    put_network_on_trial(state_, next);
    state_ = std::move(next);
    restored_by_ = restored.user;
  }
} catch (const InputError& error) {
  fallen_back_ = fmt::format("the settings of the backup were not taken: {}", error.what());
}

void Configurator::put_network_on_trial(const State& before, State& next) {
  next.confirmed_network = before.confirmed_network;
  next.deadline = before.deadline;
  const std::optional<int> seconds = next.settings->network_confirm_s;
  if (!seconds) {
    next.confirmed_network.reset();
  } else if (next.settings->network != before.settings->network) {
    next.confirmed_network =
        before.confirmed_network.value_or(network_part_of(before.layers.uploaded));
    next.deadline = steady_clock() + std::chrono::seconds(*seconds);
  }
}

void Configurator::save(const State& state) const {
  SettingLayers layers = state.layers;
  if (state.confirmed_network) {
    layers.uploaded = with_network_part(layers.uploaded, *state.confirmed_network);
  }
  save_settings(folder_, layers);
}

void Configurator::start(Platform& platform, Database store) {
  const std::scoped_lock lock(changing_);
  platform_ = &platform;
  store_ = std::move(store);
  const State loaded = state();
  if (fallen_back_) {
    status_.set_fault(Fault::kSettings, *fallen_back_ +
                                            "; the last good configuration is in use, until "
                                            "config/reload succeeds or settings are uploaded");
    Logbook(store_).write({Severity::kError, "configuration refused", *fallen_back_,
                           "the last good configuration is in use"});
  }
  // What was edited while the instrument was off is a change too.
  if (last_good_ != nullptr) {
    note_changes(*last_good_, loaded, restored_by_, "in force from this start");
  }
  try {
    change_to(loaded, "", "");
    if (std::filesystem::remove(folder_.path_of(RestoredSettings::kFile))) {
      sync_to_disk(folder_.path_of(""));
    }
  } catch (const std::exception& error) {
    Logbook(store_).write(
        {Severity::kError, "configuration not saved", error.what(), "it is in use"});
  }
}

void Configurator::note_changes(const Settings& before, const State& next, const std::string& user,
                                std::string_view effect) {
  const std::shared_ptr<const Setup> setup = status_.snapshot().setup;
  const SettingValues old_values = values_in_force(before, setup != nullptr ? setup->grid : Grid());
  const SettingValues& new_values = next.settings->in_force;
  for (const std::string& key : keys_that_differ(before.in_force, new_values)) {
    const auto shown = [&](const SettingValues& all) {
      return all.contains(key)
                 ? without_secrets({{key, all.at(key)}}, Certificates::kFingerprints).at(key)
                 : "default";
    };
    const bool is_on_trial = next.confirmed_network && is_network_key(key);
    Logbook(store_).write(
        {Severity::kInfo, "configuration changed",
         fmt::format(R"("{}": {} -> {})", key, shown(old_values), shown(new_values)),
         std::string(is_on_trial ? "in force until it is rolled back, unless confirmed" : effect),
         user});
  }
}

void Configurator::change_to(const State& next, const std::string& user, std::string_view effect) {
  const State before = state();
  save(next);
  try {
    platform_->apply(*next.settings);
  } catch (const std::exception&) {
    save(before);
    platform_->apply(*before.settings);
    throw;
  }
  {
    const std::scoped_lock lock(reading_);
    state_ = next;
    ++revision_;
  }
  note_changes(*before.settings, next, user, effect);
  try {
    Logbook(store_).set_capacity(next.settings->logbook_size);
  } catch (const DatabaseError& error) {
    log_error("the logbook keeps its old size: {}", error.what());
  }
}

Configurator::State Configurator::changed(const State& before, SettingValues changes) const {
  seal_secrets(changes, *before.settings, folder_);
  // A null must still name a setting.
  for (const auto& [key, value] : changes) {
    if (value == "null") {
      refuse_unknown_key(key);
    }
  }
  changes.insert(before.layers.uploaded.begin(), before.layers.uploaded.end());
  return checked({before.layers.base, std::move(changes)});
}

std::shared_ptr<const Settings> Configurator::check(SettingValues changes) const {
  return changed(state(), std::move(changes)).settings;
}

void Configurator::upload(SettingValues changes, const std::string& user) {
  const std::scoped_lock lock(changing_);
  const State before = state();
  State next = changed(before, std::move(changes));
  put_network_on_trial(before, next);
  change_to(next, user, "in force");
  status_.set_fault(Fault::kSettings, std::nullopt);
}

void Configurator::reload(const std::string& user) {
  const std::scoped_lock lock(changing_);
  const State next = load();
  if (fallen_back_) {
    Logbook(store_).write(
        {Severity::kError, "configuration refused", *fallen_back_, "the one in use stays", user});
    save(state());
    throw InputError("{}", *fallen_back_);
  }
  change_to(next, user, "in force");
  Logbook(store_).write({Severity::kInfo, "configuration reloaded", "asked to", "in force", user});
  status_.set_fault(Fault::kSettings, std::nullopt);
}

bool Configurator::confirm_network(const std::string& user) {
  const std::scoped_lock lock(changing_);
  State next = state();
  if (!std::exchange(next.confirmed_network, std::nullopt)) {
    return false;
  }
  change_to(next, user, "");
  Logbook(store_).write(
      {Severity::kInfo, "network confirmed", "a client got through", "it is kept", user});
  return true;
}

void Configurator::roll_back_if_due() {
  const std::scoped_lock lock(changing_);
  const State before = state();
  if (before.confirmed_network && steady_clock() >= before.deadline) {
    change_to(checked({before.layers.base,
                       with_network_part(before.layers.uploaded, *before.confirmed_network)}),
              "", "rolled back");
    Logbook(store_).write({Severity::kWarning, "network rolled back",
                           "the change was not confirmed in time",
                           "the earlier settings are in force"});
  }
}

std::optional<Duration> Configurator::time_to_confirm() const {
  const std::scoped_lock lock(reading_);
  return state_.confirmed_network
             ? std::optional(std::max(state_.deadline - steady_clock(), Duration::zero()))
             : std::nullopt;
}

Configurator::State Configurator::state() const {
  const std::scoped_lock lock(reading_);
  return state_;
}

std::shared_ptr<const Settings> Configurator::settings() const {
  const std::scoped_lock lock(reading_);
  return state_.settings;
}

}  // namespace sagitta
