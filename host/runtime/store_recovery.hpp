// Finds out at a start whether the store is still what it was, and rescues it if not.
#pragma once

#include <functional>

#include "host/storage/store/data_folder.hpp"
#include "host/storage/store/rescue.hpp"

namespace sagitta {

// Runs before anything else uses the store. A store that cannot be opened, or that `known_damage`
// says is unsound, is set aside, and its rescue into a new one begins. Where an update may have
// fallen back, so is a store of a later format, since nobody is there to see a refusal.
// `report_alive` is called often.
void prepare_store(const DataFolder& folder, std::optional<std::string> known_damage,
                   bool may_have_fallen_back, const std::function<void()>& report_alive);

// Goes on with the rescues that are pending, and enters the end of each in the logbook. It pauses
// when `keep_going` says so, but not before others may write to the store.
void continue_rescues(const DataFolder& folder, std::optional<double> quota,
                      const std::function<bool()>& keep_going);

}  // namespace sagitta
