#include "app/calibration_bench.hpp"

#include <cstring>

#include "host/base/input_error.hpp"
#include "host/base/system_clock.hpp"
#include "host/base/text.hpp"
#include "host/fabric/stamps.hpp"
#include "host/settings/calibration.hpp"
#include "host/settings/setting_reader.hpp"
#include "rest/client/stream_client.hpp"

namespace sagitta::app {
namespace {

using namespace calibration;

// Gathers a stream's messages into stretches of a second, and keeps the windows' results.
class Gatherer {
 public:
  Gatherer(const Plan& plan, const Config& config) : plan_(plan), config_(config) {}

  void add_text(const JsonField& message) {
    if (const auto error = message.find("error")) {
      throw InputError("the instrument says: {}", printable(error->text()));
    }
    const std::string type = message.at("type").text();
    if (type == "layout") {
      take_layout(message);
    } else if (type == "values") {
      windows_.push_back(message);
    }
  }

  void add_samples(std::string_view message) {
    stream::SamplesHeader header{};
    std::memcpy(&header, message.data(), std::min(sizeof header, message.size()));
    const size_t words = plan_.inputs.size() + 1;
    if (message.size() != sizeof header + uint64_t{header.frames} * words * sizeof(int32_t)) {
      throw InputError("a message of the stream does not fit its layout");
    }
    const Utc start{Duration(header.start_ns)};
    if (start != end_) {
      begin_anew(start);
    }
    end_ = start + kFramePeriod * header.frames;
    std::vector<int32_t> counts(header.frames * words);
    std::memcpy(counts.data(), &message[sizeof header], counts.size() * sizeof(int32_t));
    for (size_t place = 0; place < plan_.inputs.size(); ++place) {
      const uint32_t input = plan_.inputs[place];
      for (size_t word = place; word < counts.size(); word += words) {
        stretch_.at(input).push_back(counts[word] / counts_per_unit_.at(input));
      }
    }
  }

  bool has_a_second() const {
    return std::ssize(stretch_.at(plan_.inputs.front())) >= kFramesPerSecond;
  }

  // The stretch, and whether it follows the one before without a gap.
  std::pair<Stretch, bool> take_stretch() {
    const bool follows = std::exchange(has_unbroken_stretch_, true);
    earlier_start_ = std::exchange(start_, end_);
    return {std::exchange(stretch_, {}), follows};
  }

  // The means of the windows about the start of the stretch that was taken last. The tones say
  // little of the outer ends of two stretches, where another signal may have begun.
  Results results() {
    constexpr std::chrono::milliseconds kReach(500);
    Results sums;
    int count = 0;
    std::erase_if(windows_, [&](const JsonField& window) {
      return window.at("start").time() < earlier_start_ - kReach;
    });
    for (const JsonField& window : windows_) {
      if (window.at("end").time() <= earlier_start_ + kReach) {
        ++count;
        for (const auto& [code, value] : window.at("values").members()) {
          sums[code] += value.to_json() == "null" ? kUnmeasured : value.number(-1e15, 1e15);
        }
      }
    }
    for (auto& [code, sum] : sums) {
      sum /= count;
    }
    return sums;
  }

  const PerChannel& counts_per_unit() const { return counts_per_unit_; }

 private:
  void begin_anew(Utc start) {
    stretch_ = {};
    start_ = start;
    has_unbroken_stretch_ = false;
  }

  void take_layout(const JsonField& layout) {
    const std::vector<JsonField> channels = layout.at("channels").items(kLaneNames.size());
    for (size_t place = 0; place < plan_.inputs.size(); ++place) {
      const uint32_t input = plan_.inputs[place];
      if (place >= channels.size() ||
          channels[place].at("code").text() != kLaneNames.at(input).code()) {
        throw InputError(
            R"(the instrument's wiring does not measure {}; set "wiring" to 4-wire for the )"
            R"(calibration, or leave it out of the plan's "inputs")",
            kInputNames.at(input));
      }
      counts_per_unit_.at(input) =
          config_.ratios.at(input) / channels[place].at("scale").number(1e-15, 1e12);
    }
    begin_anew(end_);
  }

  const Plan& plan_;
  const Config& config_;
  PerChannel counts_per_unit_{};
  Stretch stretch_;
  Utc earlier_start_;
  Utc start_;
  Utc end_;
  bool has_unbroken_stretch_ = false;
  std::vector<JsonField> windows_;
};

}  // namespace

CalibrationBench::CalibrationBench(const InstrumentAccess& access)
    : access_(access), routes_(access.url, access.certificate, access.user, access.password()) {
  if (routes_.post("/users/me").at("role").text() != "admin") {
    throw InputError("only the role admin may calibrate; give such a user with --user");
  }
  SettingReader reader(routes_.post("/config/download"));
  config_ = read_config(reader);
  const JsonField grid = routes_.post("/status").at("grid");
  grid_ = read_grid_hints(grid).over(Grid());
  is_simulated_ = grid.at("simulated").boolean();
}

void CalibrationBench::upload(const Config& config) {
  routes_.post("/config/upload", calibration_json(config).text());
  config_ = config;
}

Reading CalibrationBench::read(const Plan& plan, const Stimulus& stimulus,
                               const std::function<bool()>& is_interrupted) const {
  std::vector<std::string> channels;
  channels.reserve(plan.inputs.size());
  for (const uint32_t input : plan.inputs) {
    channels.push_back(kLaneNames.at(input).code());
  }
  rest::StreamClient client(access_.url, access_.certificate);
  client.send(access_
                  .with_login(Json::object(
                      {{"channels", channels}, {"vars", compared_codes(plan, stimulus)}}))
                  .text());

  Gatherer gatherer(plan, config_);
  std::optional<Tones> earlier;
  bool was_steady = false;
  std::string cause = "the instrument sends no whole second of samples";
  for (const Duration began = steady_clock(); steady_clock() - began < plan.patience;) {
    if (is_interrupted()) {
      throw InputError("interrupted");
    }
    const stream::Message message = client.receive();
    message.is_binary ? gatherer.add_samples(message.bytes)
                      : gatherer.add_text(JsonField::parse(message.bytes, "the stream"));
    if (!gatherer.has_a_second()) {
      continue;
    }
    const auto [stretch, follows] = gatherer.take_stretch();
    const Tones tones = find_tones(stretch, plan, stimulus);
    const Results results = gatherer.results();
    if (const std::optional<std::string> objection = implausibility(tones, plan, stimulus)) {
      cause = *objection;
      earlier.reset();
      continue;
    }
    // Two seconds may agree by chance, on both sides of the peak of a source that wanders.
    bool is_steady = false;
    if (earlier && follows) {
      const std::optional<std::string> objection = unsteadiness(*earlier, tones, plan);
      is_steady = !objection;
      if (is_steady && was_steady && !results.empty()) {
        return {mean_of(*earlier, tones), results, gatherer.counts_per_unit()};
      }
      cause = objection.value_or(results.empty() ? "the instrument sends no results" : cause);
    }
    was_steady = is_steady;
    earlier = tones;
  }
  throw WrongSignal(cause);
}

}  // namespace sagitta::app
