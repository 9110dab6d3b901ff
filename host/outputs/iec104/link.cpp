#include "host/outputs/iec104/link.hpp"

#include <array>
#include <stdexcept>
#include <utility>

#include "host/base/system_clock.hpp"

namespace sagitta::iec104 {
namespace {

constexpr uint8_t kStartByte = 0x68;
constexpr size_t kControlBytes = 4;
constexpr uint16_t kNumberBits = 0x7FFF;
constexpr std::chrono::milliseconds kTurn(20);
constexpr size_t kMostWaitingAnswers = 1000;

// Some clients, c104 among them, miss a confirmation that comes before they have begun to wait.
constexpr std::chrono::milliseconds kAnswerDelay(10);

// The first control byte of the frames that have no data.
enum Control : uint8_t {
  kSupervisory = 0x01,
  kStartAct = 0x07,
  kStartCon = 0x0B,
  kStopAct = 0x13,
  kStopCon = 0x23,
  kTestAct = 0x43,
  kTestCon = 0x83
};

// The standard's answer to every fault of the link is to close it.
void require(bool holds, const char* fault) {
  if (!holds) {
    throw std::runtime_error(fault);
  }
}

class Link {
 public:
  Link(net::Stream& stream, const Station& station, std::atomic<int>& started)
      : stream_(stream), station_(station), dialogue_(station, stream.peer()), started_(started) {}
  Link(const Link&) = delete;
  Link& operator=(const Link&) = delete;
  ~Link() { set_started(false); }

  void run() {
    for (settings_ = station_.settings(); settings_.admits(stream_.peer());
         settings_ = station_.settings()) {
      if (stream_.wait(kTurn) && !receive()) {
        return;
      }
      send_data();
      run_timers();
    }
  }

 private:
  struct Sent {
    Duration time;
    std::optional<uint64_t> entry;  // Its number in the journal
  };

  void set_started(bool is_started) {
    started_ += (is_started ? 1 : 0) - (std::exchange(is_started_, is_started) ? 1 : 0);
  }

  bool receive() {
    std::array<uint8_t, 2> head{};
    if (!stream_.read(head)) {
      return false;
    }
    require(head[0] == kStartByte && head[1] >= kControlBytes &&
                head[1] <= kControlBytes + kLongestAsdu,
            "no frame of IEC 104");
    Bytes frame(head[1]);
    if (!stream_.read(frame)) {
      return false;
    }
    last_heard_ = steady_clock();
    const auto number_at = [&frame](size_t place) {
      return static_cast<uint16_t>((frame[place] | frame[place + 1] << 8) >> 1);
    };
    if ((frame[0] & 1) == 0) {
      require(is_started_ && number_at(0) == received_, "data out of sequence, or before STARTDT");
      take_acknowledgement(number_at(2));
      take_command(std::span(frame).subspan(kControlBytes));
    } else {
      require(frame.size() == kControlBytes, "a control frame with data");
      frame[0] == kSupervisory ? take_acknowledgement(number_at(2)) : take_control(frame[0]);
    }
    stream_.note_valid_message();
    return true;
  }

  void take_command(std::span<const uint8_t> bytes) {
    received_ = (received_ + 1) & kNumberBits;
    owed_since_ = owed_++ == 0 ? last_heard_ : owed_since_;
    const std::optional<Asdu> command = Asdu::decode_command(bytes);
    if (!command || answers_.size() > kMostWaitingAnswers) {
      throw std::runtime_error("a command is cut short, or the answers are not taken");
    }
    std::ranges::move(dialogue_.answer(*command, last_heard_), std::back_inserter(answers_));
    stream_.wait(kAnswerDelay);  // A centre that has sent more already is not held up
  }

  void take_acknowledgement(uint16_t number) {
    const size_t still_open = (next_number_ - number) & kNumberBits;
    require(still_open <= unacknowledged_.size(), "an acknowledgement of what was not sent");
    for (; unacknowledged_.size() > still_open; unacknowledged_.pop_front()) {
      if (const std::optional<uint64_t> entry = unacknowledged_.front().entry) {
        station_.journal.acknowledge(*entry);
      }
    }
  }

  // A standby that takes over gets what the other connection has left unacknowledged.
  void take_control(uint8_t control) {
    if (control == kStartAct) {
      next_entry_ = is_started_ ? next_entry_
                                : std::max(next_entry_, station_.journal.first_unacknowledged());
      set_started(true);
      is_stopping_ = false;
      send_control(kStartCon);
    } else if (control == kStopAct) {
      set_started(false);
      answers_.clear();
      is_stopping_ = true;
    } else if (control == kTestAct) {
      send_control(kTestCon);
    } else {
      require(control == kTestCon, "an unknown control frame");
      tested_at_.reset();
    }
  }

  void send(uint16_t first, uint16_t second, const Bytes& unit = {}) {
    Bytes frame{kStartByte,
                static_cast<uint8_t>(kControlBytes + unit.size()),
                static_cast<uint8_t>(first),
                static_cast<uint8_t>(first >> 8),
                static_cast<uint8_t>(second),
                static_cast<uint8_t>(second >> 8)};
    frame.insert(frame.end(), unit.begin(), unit.end());
    require(stream_.write(frame), "the centre does not read");
  }

  void send_control(Control control) { send(control, 0); }

  void send_unit(Asdu unit, std::optional<uint64_t> entry) {
    unit.station = unit.station == 0 && !unit.is_negative ? settings_.common_address : unit.station;
    send(next_number_ << 1, received_ << 1, unit.encode());
    next_number_ = (next_number_ + 1) & kNumberBits;
    owed_ = 0;
    unacknowledged_.push_back({steady_clock(), entry});
  }

  // Changes go before answers, so that an interrogation's present states are not overwritten by the
  // past.
  void send_data() {
    while (is_started_ && std::ssize(unacknowledged_) < settings_.link.k) {
      if (answers_.empty() || !is_answering_) {
        if (const auto entry = station_.journal.entry_from(next_entry_)) {
          next_entry_ = entry->first + 1;
          send_unit(entry->second, entry->first);
          continue;
        }
      }
      if (answers_.empty()) {
        std::ranges::move(dialogue_.take_values(steady_clock()), std::back_inserter(answers_));
      }
      is_answering_ = answers_.size() > 1;
      if (answers_.empty()) {
        return;
      }
      send_unit(answers_.front(), std::nullopt);
      answers_.pop_front();
    }
  }

  void run_timers() {
    const Duration now = steady_clock();
    const LinkSettings& link = settings_.link;
    require(unacknowledged_.empty() ||
                now - unacknowledged_.front().time < std::chrono::seconds(link.t1_s),
            "t1 has run out");
    require(!tested_at_ || now - *tested_at_ < std::chrono::seconds(link.t1_s),
            "the test was not answered");
    if (owed_ > 0 &&
        (owed_ >= link.w || now - owed_since_ >= std::chrono::seconds(link.t2_s) || is_stopping_)) {
      send(kSupervisory, received_ << 1);
      owed_ = 0;
    }
    if (is_stopping_ && unacknowledged_.empty()) {
      is_stopping_ = false;
      send_control(kStopCon);
    }
    if (!tested_at_ && now - last_heard_ >= std::chrono::seconds(link.t3_s)) {
      tested_at_ = now;
      send_control(kTestAct);
    }
  }

  net::Stream& stream_;
  const Station& station_;
  Dialogue dialogue_;
  std::atomic<int>& started_;
  StationSettings settings_;
  bool is_started_ = false;
  bool is_stopping_ = false;   // STOPDT is confirmed once all is acknowledged
  bool is_answering_ = false;  // In the midst of several units

  uint16_t next_number_ = 0;  // V(S)
  uint16_t received_ = 0;     // V(R)
  std::deque<Sent> unacknowledged_;
  int owed_ = 0;  // Received frames that are yet to be acknowledged
  Duration owed_since_{};
  Duration last_heard_ = steady_clock();
  std::optional<Duration> tested_at_;

  std::deque<Asdu> answers_;
  uint64_t next_entry_ = 0;
};

}  // namespace

void serve_centre(net::Stream& stream, const Station& station, std::atomic<int>& started) {
  Link(stream, station, started).run();
}

}  // namespace sagitta::iec104
