#include "host/outputs/iec104/dialogue.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

#include "host/outputs/iec104/points.hpp"

namespace sagitta::iec104 {
namespace {

constexpr std::chrono::milliseconds kLookPeriod(500);
constexpr uint8_t kWholeStation = 20;  // Qualifiers of the two interrogations
constexpr uint8_t kAllCounters = 5;
constexpr uint8_t kSelectBit = 0x80;
constexpr uint8_t kOnBit = 0x01;
constexpr uint8_t kSequenceBits = 0x1F;

Asdu mirrored(Asdu command, Cause cause, bool is_negative = false) {
  command.cause = cause;
  command.is_negative = is_negative;
  return command;
}

std::vector<Asdu> refused(const Asdu& command, Cause cause = Cause::kConfirmation) {
  return {mirrored(command, cause, /*is_negative=*/true)};
}

std::vector<Asdu> confirmed_around(const Asdu& command, std::vector<Asdu> units) {
  units.insert(units.begin(), mirrored(command, Cause::kConfirmation));
  units.push_back(mirrored(command, Cause::kTermination));
  return units;
}

// The bytes that follow the address. Empty for a type that is no command here.
std::optional<size_t> element_size_of(Type type) {
  static const std::map<Type, size_t> sizes{
      {Type::kSingleCommand, 1}, {Type::kInterrogation, 1},        {Type::kCounterInterrogation, 1},
      {Type::kRead, 0},          {Type::kClockSynchronisation, 7}, {Type::kTest, 9}};
  return sizes.contains(type) ? std::optional(sizes.at(type)) : std::nullopt;
}

}  // namespace

// IEC 61850-80-1 maps a questionable value, which a flagged one is, to "not topical".
std::vector<Dialogue::Reading> Dialogue::read_values() const {
  const Station::View view = station_.view();
  const uint8_t of_flag = view.meter->flagged ? kNotTopical : 0;
  const uint8_t quality = view.is_measuring ? of_flag : kNotTopical | kInvalid;
  std::vector<Reading> readings;
  for (const MeasuredPoint& point : measured_points()) {
    const double value = view.meter->values[point.quantity];
    readings.push_back({value, std::isnan(value) ? kInvalid : quality});
  }
  return readings;
}

std::vector<Object> Dialogue::all_values() {
  sent_ = read_values();
  std::vector<Object> objects;
  objects.reserve(sent_.size());
  for (size_t index = 0; index < sent_.size(); ++index) {
    objects.push_back({measured_points()[index].address,
                       float_element(sent_[index].value, sent_[index].quality)});
  }
  return objects;
}

std::vector<Object> Dialogue::all_single_points() const {
  const bool is_measuring = station_.view().is_measuring;
  std::vector<Object> objects;
  for (const SinglePoint& point : single_points()) {
    const std::optional<bool> state = station_.journal.state_of(point.address);
    const bool is_measured = point.address >= kFirstEventPoint && point.address < kFirstOutputPoint;
    const int quality = (state ? 0 : kInvalid) | (is_measured && !is_measuring ? kNotTopical : 0);
    objects.push_back(
        {point.address, {static_cast<uint8_t>(quality | (state.value_or(false) ? kOnBit : 0))}});
  }
  return objects;
}

std::vector<Asdu> Dialogue::take_values(Duration now) {
  if (now < next_look_) {
    return {};
  }
  next_look_ = now + kLookPeriod;
  const StationSettings settings = station_.settings();
  if (settings.cycle_s && now - last_cycle_ >= std::chrono::seconds(*settings.cycle_s)) {
    last_cycle_ = now;
    return pack(Type::kFloat, Cause::kCyclic, all_values());
  }
  const std::vector<Reading> readings = read_values();
  sent_ = sent_.empty() ? readings : sent_;
  const std::shared_ptr<const Setup> setup = station_.view().setup;
  std::vector<Object> moved;
  for (size_t index = 0; index < readings.size(); ++index) {
    const MeasuredPoint& point = measured_points()[index];
    const Reading& reading = readings[index];
    const double deadband = settings.deadband_percent / 100 * point.reference(*setup);
    if (reading.quality != sent_[index].quality ||
        std::abs(reading.value - sent_[index].value) > deadband) {
      sent_[index] = reading;
      moved.push_back({point.address, float_element(reading.value, reading.quality)});
    }
  }
  return pack(Type::kFloat, Cause::kSpontaneous, moved);
}

std::vector<Asdu> Dialogue::interrogate(const Asdu& command) {
  if (command.objects.front().element.front() != kWholeStation) {
    return refused(command);
  }
  std::vector<Asdu> units = pack(Type::kSinglePoint, Cause::kInterrogated, all_single_points());
  std::ranges::move(pack(Type::kFloat, Cause::kInterrogated, all_values()),
                    std::back_inserter(units));
  return confirmed_around(command, std::move(units));
}

std::vector<Asdu> Dialogue::interrogate_counters(const Asdu& command) {
  if (command.objects.front().element.front() != kAllCounters) {
    return refused(command);
  }
  const std::shared_ptr<const MeterState> meter = station_.view().meter;
  const int wh_per_count = station_.settings().wh_per_count;
  counter_sequence_ = (counter_sequence_ + 1) & kSequenceBits;
  std::vector<Object> objects;
  for (const CounterPoint& point : counter_points()) {
    const auto count =
        static_cast<int64_t>(meter->counters.energy(point.flow, point.place) / wh_per_count);
    objects.push_back({point.address, counter_element(count, counter_sequence_)});
  }
  return confirmed_around(command, pack(Type::kCounter, Cause::kCountersInterrogated, objects));
}

std::vector<Asdu> Dialogue::read(const Asdu& command) {
  const uint32_t address = command.objects.front().address;
  const std::vector<Object> singles = all_single_points();
  if (const auto found = std::ranges::find(singles, address, &Object::address);
      found != singles.end()) {
    return pack(Type::kSinglePoint, Cause::kRequested, {*found});
  }
  const auto point = std::ranges::find(measured_points(), address, &MeasuredPoint::address);
  if (point == measured_points().end()) {
    return refused(command, Cause::kUnknownObject);
  }
  const Reading reading = read_values()[point - measured_points().begin()];
  return pack(Type::kFloat, Cause::kRequested,
              {{address, float_element(reading.value, reading.quality)}});
}

// An execution must repeat its selection, and uses it up.
std::vector<Asdu> Dialogue::control(const Asdu& command, Duration now) {
  const Object& object = command.objects.front();
  const uint8_t order = object.element.front();
  const std::optional<Selection> selection = std::exchange(selection_, std::nullopt);
  if (object.address < kFirstCommand || object.address >= kFirstCommand + kOutputs) {
    return refused(command, Cause::kUnknownObject);
  }
  if (command.cause == Cause::kDeactivation) {
    return {mirrored(command, Cause::kDeactivated, /*is_negative=*/!selection)};
  }
  if (!station_.settings().takes_controls) {
    station_.note_refusal(R"("iec104 controls" is off)", centre_);
    return refused(command);
  }
  if ((order & kSelectBit) != 0) {
    selection_ = command.is_test ? std::nullopt : std::optional(Selection{object, now});
    return {mirrored(command, Cause::kConfirmation)};
  }
  const bool is_selected = selection && selection->object.address == object.address &&
                           selection->object.element.front() == (order | kSelectBit) &&
                           now - selection->time <= kSelectionTime;
  if (!is_selected || command.is_test) {
    station_.note_refusal(command.is_test ? "it was marked as a test" : "it had not been selected",
                          centre_);
    return refused(command);
  }
  station_.operate(object.address - kFirstCommand, (order & kOnBit) != 0, centre_);
  return confirmed_around(command, {});
}

std::vector<Asdu> Dialogue::answer(const Asdu& command, Duration now) {
  const auto own = static_cast<uint16_t>(station_.settings().common_address);
  const bool is_control = command.type == Type::kSingleCommand;
  if (command.station != own && (command.station != kEveryStation || is_control)) {
    return refused(command, Cause::kUnknownStation);
  }
  std::vector<Asdu> units;
  const Cause expected = command.type == Type::kRead ? Cause::kRequested : Cause::kActivation;
  if (element_size_of(command.type) != command.objects.front().element.size()) {
    units = refused(command, Cause::kUnknownType);
  } else if (command.is_negative || (command.cause != expected &&
                                     (!is_control || command.cause != Cause::kDeactivation))) {
    units = refused(command, Cause::kUnknownCause);
  } else if (is_control) {
    units = control(command, now);
  } else if (command.type == Type::kRead) {
    units = read(command);
  } else if (command.objects.front().address != 0) {
    units = refused(command, Cause::kUnknownObject);
  } else if (command.type == Type::kInterrogation) {
    units = interrogate(command);
  } else if (command.type == Type::kCounterInterrogation) {
    units = interrogate_counters(command);
  } else {
    units = {mirrored(command, Cause::kConfirmation, /*is_negative=*/command.type != Type::kTest)};
  }
  for (Asdu& unit : units) {
    unit.station = own;
    unit.originator = command.originator;
  }
  return units;
}

}  // namespace sagitta::iec104
