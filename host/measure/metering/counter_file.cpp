#include "host/measure/metering/counter_file.hpp"

#include <fcntl.h>

#include <cstring>
#include <system_error>

#include "host/base/checksum.hpp"
#include "host/base/files.hpp"
#include "host/base/input_error.hpp"
#include "host/base/log.hpp"

namespace sagitta {
namespace {

constexpr uint32_t kVersion = 1;
constexpr size_t kSlots = 2;
constexpr size_t kSlotSpacing = 4096;  // No block of the disk holds both slots

uint32_t checksum_of(std::string_view slot) {
  return crc32_of(slot.substr(sizeof(uint32_t)));
}

}  // namespace

CounterFile::CounterFile(std::filesystem::path path, std::string_view spare, bool may_be_torn)
    : path_(std::move(path)), was_absent_(!std::filesystem::exists(path_)) {
  static_assert(sizeof(Slot) == 1592 && std::is_trivially_copyable_v<Slot>);
  std::string content(kSlots * kSlotSpacing, 0);
  std::ifstream(path_, std::ios::binary).read(content.data(), std::ssize(content));
  uint64_t valid_slots = 0;
  bool has_clean_padding = true;
  for (size_t slot = 0; slot < kSlots; ++slot) {
    const auto block = std::string_view(content).substr(slot * kSlotSpacing, kSlotSpacing);
    valid_slots += adopt_slot(block) ? 1 : 0;
    has_clean_padding &= block.find_first_not_of('\0', sizeof(Slot)) == std::string_view::npos;
  }
  const bool lacks_a_slot = valid_slots < std::min<uint64_t>(slot_.sequence, kSlots);
  const bool has_spare = adopt_slot(spare);
  const bool was_written = content.find_first_not_of('\0') != std::string::npos;
  if (valid_slots == 0 && has_spare) {
    damage_ = "they go on from their copy of " + format_seconds(saved().until);
  } else if (valid_slots == 0 && was_written) {
    damage_ = "they begin again at 0, unless a backup is restored";
  } else if (!has_clean_padding || (lacks_a_slot && !may_be_torn)) {
    damage_ = "they go on from their state of " + format_seconds(saved().until);
  }
  if (damage_ || lacks_a_slot) {
    mend();
  }
}

// On a full disk the file stays as it is, and later saves mend its slots.
void CounterFile::mend() const {
  std::string block = slot_.sequence > 0 ? last_slot() : "";
  block.resize(kSlotSpacing);
  try {
    write_durably(path_, block + block.substr(0, sizeof(Slot)));
  } catch (const std::runtime_error& error) {
    log_error("the file of the energy counters cannot be mended: {}", error.what());
  }
}

// Returns whether the bytes are a valid slot, and adopts that slot if it is the newest so far.
bool CounterFile::adopt_slot(std::string_view bytes) {
  Slot slot;
  if (bytes.size() < sizeof slot) {
    return false;
  }
  std::memcpy(static_cast<void*>(&slot), bytes.data(), sizeof slot);
  if (slot.size < sizeof slot || slot.checksum != checksum_of(bytes.substr(0, slot.size))) {
    return false;
  }
  if (slot.version != kVersion) {
    throw InputError("{} was written by a later Sagitta", path_.string());
  }
  if (slot.sequence > slot_.sequence) {
    slot_ = slot;
  }
  return true;
}

std::string CounterFile::last_slot() const {
  return {reinterpret_cast<const char*>(&slot_), sizeof slot_};
}

void CounterFile::save(const Counters& counters) {
  Slot next{0, sizeof next, kVersion, 0, slot_.sequence + 1, counters};
  next.checksum = checksum_of({reinterpret_cast<const char*>(&next), sizeof next});
  const auto offset = static_cast<off_t>(next.sequence % kSlots * kSlotSpacing);
  const Descriptor file(open(path_.c_str(), O_WRONLY | O_CREAT | O_CLOEXEC, 0600));
  errno = file.is_open() ? ENOSPC : errno;  // A short write sets no errno
  if (!file.is_open() || pwrite(file.get(), &next, sizeof next, offset) != sizeof next ||
      fdatasync(file.get()) != 0) {
    throw std::system_error(errno, std::generic_category(), "the energy counters cannot be saved");
  }
  if (!has_synced_folder_) {
    sync_to_disk(path_.parent_path());
    has_synced_folder_ = true;
  }
  slot_ = next;
}

}  // namespace sagitta
