// The times of a pipe's samples, against a simulated converter whose true times are known.
#include "host/live/pipe_clock.hpp"

#include <gtest/gtest.h>

#include <cmath>
#include <random>

#include "host/live/loss_log.hpp"

namespace sagitta::live {
namespace {

constexpr double kStatedRate = 48000;
constexpr int64_t kChunk = 6000;  // 125 ms, as arecord writes them

// Its chunks arrive 0.2 to 30 ms late, most of them by little.
class Converter {
 public:
  explicit Converter(double ppm) : rate_(kStatedRate * (1 + ppm * 1e-6)) {}

  void run_for(double seconds) {
    for (const double end = now() + seconds; now() < end;) {
      count_ += kChunk;
      const double delay = 0.0002 + 0.03 * std::pow(dice_(generator_), 4);
      judge(clock.observe(count_, from_seconds(std::max(now() + delay, stalled_until_))));
    }
  }

  void lose(int64_t samples) {
    missed_ += samples;
    splice_ = count_;
  }

  void stall(double seconds) { stalled_until_ = now() + seconds; }

  PipeClock clock{kStatedRate};
  double worst_time = 0;
  double worst_rate = 0;
  int64_t lost = 0;
  int64_t dropped = 0;
  int steps = 0;
  bool has_joined_pieces = false;

 private:
  double now() const { return static_cast<double>(count_ + missed_) / rate_; }

  void judge(const PipeClock::Verdict& verdict) {
    lost += verdict.lost;
    dropped += verdict.dropped;
    steps += verdict.step != Duration::zero() ? 1 : 0;
    settled_ += verdict.dropped;
    if (verdict.released > 0) {
      has_joined_pieces |= splice_ >= settled_ && splice_ < settled_ + verdict.released;
      const double truth = static_cast<double>(settled_ + missed_) / rate_;
      worst_time = std::max(worst_time, std::abs(to_seconds(verdict.first) - truth));
      worst_rate = std::max(worst_rate, std::abs(verdict.period * rate_ - 1));
    }
    settled_ += verdict.released;
  }

  double rate_;
  std::mt19937 generator_{1};  // NOLINT(cert-msc51-cpp,cert-msc32-c): the same day each time
  std::uniform_real_distribution<double> dice_;
  int64_t count_ = 0;
  int64_t missed_ = 0;
  int64_t settled_ = 0;
  int64_t splice_ = -1;
  double stalled_until_ = 0;
};

TEST(PipeClock, KeepsADayWithACrystalThatIsOff) {
  for (const double ppm : {-100, 0, 100}) {
    Converter converter(ppm);
    converter.run_for(86400);
    EXPECT_LT(converter.worst_time, 0.005) << ppm;
    EXPECT_LT(converter.worst_rate, 0.010 / 60) << ppm;
    EXPECT_NEAR(converter.clock.crystal() * 1e6, ppm, 1);
    EXPECT_EQ(converter.lost + converter.steps, 0) << ppm;
  }
}

TEST(PipeClock, LearnsACrystalThatIsFarOff) {
  for (const double ppm : {-2000, -500, 500, 2000}) {
    Converter converter(ppm);
    converter.run_for(600);
    const int64_t troubles = converter.lost + converter.steps;
    converter.worst_time = converter.worst_rate = 0;
    converter.run_for(3600);
    EXPECT_LT(converter.worst_time, 0.020) << ppm;
    EXPECT_LT(converter.worst_rate, 0.010 / 60) << ppm;
    EXPECT_EQ(converter.lost + converter.steps, troubles) << ppm;
  }
}

TEST(PipeClock, NeverJoinsThePiecesAroundAnOverrun) {
  for (const int64_t missed : {600, 5000, 48000, 4'800'000}) {
    Converter converter(100);
    converter.run_for(100);
    converter.lose(missed);
    converter.run_for(100);
    EXPECT_FALSE(converter.has_joined_pieces) << missed;
    EXPECT_NEAR(static_cast<double>(converter.lost - converter.dropped), missed, 100);
    EXPECT_LT(converter.dropped, 2.6 * kStatedRate);
    EXPECT_LT(converter.worst_time, 0.005) << missed;
    EXPECT_FALSE(converter.clock.contradicting_rate());
  }
}

TEST(PipeClock, LosesNothingToAShortStallThatIsMadeUp) {
  Converter converter(-100);
  converter.run_for(100);
  converter.stall(4);
  converter.run_for(100);
  EXPECT_EQ(converter.lost + converter.steps, 0);

  converter.stall(60);
  converter.run_for(100);
  EXPECT_NEAR(static_cast<double>(converter.lost) / kStatedRate, 57.5, 2.6);
  EXPECT_LT(converter.worst_time, 0.005);
}

TEST(PipeClock, TellsAWrongRateFromACrystal) {
  for (const double rate : {44100, 24000, 96000}) {
    Converter converter(1e6 * (rate / kStatedRate - 1));
    converter.run_for(30);
    EXPECT_NEAR(converter.clock.contradicting_rate().value_or(0), rate, 0.01 * rate);
  }
}

TEST(LossLog, EntersEveryLossInFewEntries) {
  LossLog log("bus", {});
  recording::FlawCounts counts;
  std::vector<Note> notes;
  for (int second = 0; second < 86400; ++second) {
    counts.add(recording::Flaw::kLost);
    if (const std::optional<Note> note = log.update(counts, std::chrono::seconds(second))) {
      notes.push_back(*note);
    }
  }
  notes.push_back(log.finish(counts).value_or(Note{}));
  int64_t entered = 0;
  for (const Note& note : notes) {
    entered += std::stoll(note.cause.substr(std::string_view("bus: ").size()));
  }
  EXPECT_EQ(notes.front().cause, "bus: 2 samples were lost");
  EXPECT_EQ(entered, 86400);
  EXPECT_LT(notes.size(), 40);
}

TEST(LossLog, EntersOneGapOnceThoughItsSamplesAreCountedOneByOne) {
  LossLog log("bus", {});
  recording::FlawCounts counts;
  std::vector<std::string> causes;
  for (int tick = 0; tick < 20'000; ++tick) {
    counts.add(recording::Flaw::kLost, tick < 40 ? 1 : 0);
    if (const std::optional<Note> note = log.update(counts, std::chrono::milliseconds(tick))) {
      causes.push_back(note->cause);
    }
  }
  EXPECT_EQ(causes, std::vector<std::string>{"bus: 40 samples were lost"});
}

}  // namespace
}  // namespace sagitta::live
