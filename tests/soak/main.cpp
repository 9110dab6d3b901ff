// sagitta-soak PLAN ARGS: the instrument on a simulated device with a PPS, which `serve` takes for
// its source /dev/sagitta0. tests/soak/plan.py writes the plan.

#include <sqlite3.h>
#include <unistd.h>

#include <atomic>
#include <csignal>
#include <deque>
#include <set>
#include <thread>

#include "app/commands.hpp"
#include "host/base/files.hpp"
#include "host/base/json.hpp"
#include "host/base/log.hpp"
#include "sim/scenario/generator.hpp"
#include "tests/soak/hurrying_fabric.hpp"
#include "tests/support/simulated_device.hpp"

namespace sagitta::test {
namespace {

constexpr size_t kLongestList = 100'000;
constexpr size_t kLargestPlan = size_t{4} << 20;

std::atomic<bool> disk_is_full = false;

ssize_t write_unless_full(int file, const void* bytes, size_t count, off64_t offset) {
  if (disk_is_full) {
    errno = ENOSPC;
    return -1;
  }
  return pwrite64(file, bytes, count, offset);
}

// Only the store meets the full disk. The backlog's room is reserved.
void let_the_disk_fill() {
  sqlite3_vfs* files = sqlite3_vfs_find(nullptr);
  for (const char* call : {"pwrite", "pwrite64"}) {
    files->xSetSystemCall(files, call, reinterpret_cast<sqlite3_syscall_ptr>(write_unless_full));
  }
}

class World final : public SteadyGrid {
 public:
  explicit World(const JsonField& plan)
      : signal_(sim::play_scenario(sim::parse_scenario(plan.at("grid")), {})),
        dip_length_(from_seconds(plan.at("dip_s").number(0, 60))),
        dip_level_(plan.at("dip_level").number(0, 1)) {
    for (const JsonField& dip : plan.at("dips").items(kLongestList)) {
      dips_.insert(dip.time());
    }
    for (const JsonField& mishap : plan.at("mishaps").items(kLongestList)) {
      mishaps_.push_back(mishap);
    }
    next_mishap_ = mishaps_.empty() ? Utc::max() : mishaps_.front().at("at").time();
    device_.now = to_seconds(plan.at("start").time() - SimulatedDevice::kEpoch);
    device_.has_pulse = device_.synchronised = device_.has_kernels = true;
    device_.make_kernels = [this, is_real_time = plan.at("real_time").boolean()] {
      return is_real_time ? std::make_unique<HurryingFabric>(*this) : make_repeating_fabric(*this);
    };
  }

  app::DeviceAccess access() {
    return {.open =
                [this](const std::string& /*path*/) {
                  awaits_reboot_ = false;
                  return device_.open();
                },
            .system_time = [this] { return device_.system_time(); },
            .sleep =
                [this](Duration time) {
                  device_.pass(to_seconds(time));
                }};
  }

  Utc time() const override { return device_.record_time(); }

  bool is_quiet(Utc from, Utc to) const override {
    const auto dip = dips_.lower_bound(from - dip_length_);
    return dip == dips_.end() || *dip > to;
  }

  bool read(abi::SampleBlock& block) override {
    signal_.source->read(block);
    if (!is_quiet(time(), time())) {
      for (auto& frame : block.samples) {
        for (int phase = 0; phase < abi::kPhases; ++phase) {
          frame[phase] = static_cast<int32_t>(frame[phase] * dip_level_);
        }
      }
    }
    skip(1);
    return true;
  }

  void skip(int blocks) override {
    device_.advance(int64_t{blocks} * abi::kBlockFrames);
    if (awaits_reboot_) {
      std::this_thread::sleep_for(blocks * kBlockPeriod);
    }
    if (next_mishap_ <= device_.system_time().wall) {
      suffer(mishaps_.front());
      mishaps_.pop_front();
      next_mishap_ = mishaps_.empty() ? Utc::max() : mishaps_.front().at("at").time();
    }
  }

  void report_time_to_stop() const {
    log_info("stopped in {:.2f} s", to_seconds(steady_clock() - asked_to_stop_));
  }

 private:
  void suffer(const JsonField& mishap) {
    const std::string kind = mishap.at("kind").text();
    if (kind == "step") {
      device_.system_error += mishap.at("by_s").number(-1e9, 1e9);
    } else if (kind == "reset") {
      device_.reset();
    } else if (kind == "reboot") {
      awaits_reboot_ = true;
    } else if (kind == "full disk" || kind == "room") {
      wait_for_the_store();
      disk_is_full = kind == "full disk";
    } else {
      wait_for_the_store();
      asked_to_stop_ = steady_clock();
      std::raise(kind == "kill" ? SIGKILL : SIGTERM);
    }
  }

  // At full speed the store lags by minutes of signal, which it never does in real time.
  static void wait_for_the_store() { std::this_thread::sleep_for(std::chrono::seconds(3)); }

  SimulatedDevice device_;
  Signal signal_;
  std::set<Utc> dips_;
  Duration dip_length_;
  double dip_level_;
  std::deque<JsonField> mishaps_;  // In the order in which they happen, whatever the clock does
  Utc next_mishap_;
  Duration asked_to_stop_{};
  // A client asks for a reboot in real time. At full speed it could meet any later mishap.
  bool awaits_reboot_ = false;
};

}  // namespace
}  // namespace sagitta::test

int main(int argc, char** argv) try {
  using namespace sagitta;
  const std::string plan = argc > 1 ? argv[1] : "";
  test::World world(JsonField::parse(read_text_file(plan, test::kLargestPlan), plan));
  test::let_the_disk_fill();
  const auto make_fabric = [](SignalSource& source) {
    return native::make_native_fabric(source);
  };
  const int status =
      app::run_command_line(argc - 1, argv + 1, {"native", make_fabric, world.access()});
  world.report_time_to_stop();
  return status;
} catch (const std::exception& error) {
  sagitta::log_error("{}", error.what());
  return 1;
}
