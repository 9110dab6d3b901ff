// The fast ways through a recording must give what the careful ones give.
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <fstream>
#include <random>

#include "host/analysis/replay/channel_selection.hpp"
#include "host/analysis/replay/input_reader.hpp"
#include "host/formats/open.hpp"
#include "host/formats/text/fixed_numbers.hpp"
#include "host/formats/text/numbers.hpp"
#include "host/formats/text/plain_number.hpp"
#include "tests/support/temporary_folder.hpp"

namespace sagitta::recording {
namespace {

RC_GTEST_PROP(PlainNumbers, AreThoseOfTheCarefulReader, (uint32_t seed)) {
  constexpr std::string_view kCharacters = "00123456789123456789..,,-+e";
  std::mt19937 random(seed);
  for (int trial = 0; trial < 200; ++trial) {
    std::string text(1 + random() % 8, ' ');
    std::ranges::generate(text, [&] { return kCharacters[random() % kCharacters.size()]; });
    const char mark = trial % 2 == 0 ? '.' : ',';
    double value = 0;
    if (read_plain_number(text.c_str(), mark, value) == text.c_str() + text.size()) {
      RC_ASSERT(parse_written_number(text, mark) == value);
    }
  }
}

RC_GTEST_PROP(PlainNumbers, AreRoundedAsTheCLibraryDoes, (int64_t digits)) {
  const double number = static_cast<double>(digits) * std::pow(10, *rc::gen::inRange(-40, 10));
  const int precision = *rc::gen::inRange(0, 19);
  for (const std::string& text :
       {fmt::format("{:.{}f}", number, precision), fmt::format("{:+.{}e}", number, precision)}) {
    double value = 0;
    RC_ASSERT(read_plain_number(text.c_str(), '.', value) == text.c_str() + text.size());
    RC_ASSERT(value == std::strtod(text.c_str(), nullptr));
  }
}

// NaN if the reader leaves the second number to another.
double fixed_number_after(const std::string& first, const std::string& second, char mark) {
  const std::string text = "1234567," + first + "9" + second;
  const char* end = text.data() + text.size();
  FixedNumbers numbers;
  numbers.set(0, text.data() + 8, text.data() + 8 + first.size());
  numbers.set(1, end - second.size(), end);
  return numbers.read(2, mark)[1];
}

RC_GTEST_PROP(FixedNumbers, AreThoseOfTheCLibrary, ()) {
  const int decimals = *rc::gen::inRange(0, 7);
  const double number = *rc::gen::inRange(-9'999'999, 9'999'999) / std::pow(10, decimals);
  const std::string text = fmt::format("{:.{}f}", number, decimals);
  RC_ASSERT(fixed_number_after(fmt::format("{:.{}f}", 0.0, decimals), text, '.') ==
            std::strtod(text.c_str(), nullptr));
}

RC_GTEST_PROP(FixedNumbers, TakeNothingThatThePlainReaderWouldNot, (uint32_t seed)) {
  constexpr std::string_view kCharacters = "00123456789123456789...,,-+e/:\xb0";
  std::mt19937 random(seed);
  const auto any_text = [&] {
    std::string text(random() % 11, ' ');
    std::ranges::generate(text, [&] { return kCharacters[random() % kCharacters.size()]; });
    return text;
  };
  for (int trial = 0; trial < 500; ++trial) {
    const std::string text = any_text();
    const char mark = trial % 2 == 0 ? '.' : ',';
    const double fixed = fixed_number_after(trial % 3 == 0 ? any_text() : text, text, mark);
    double plain = 0;
    const bool is_plain =
        read_plain_number(text.c_str(), mark, plain) == text.c_str() + text.size();
    RC_ASSERT(std::isnan(fixed) || (is_plain && fixed == plain));
  }
}

constexpr int kRows = 4000;

std::string text_of(double time, const replay::Inputs& values, bool after_break, uint32_t status) {
  return fmt::format("{} {} {} {} {} {}", time, values[0], values[1], values[4], after_break,
                     status);
}

void expect_the_same_both_ways(const std::filesystem::path& path) {
  const Recording recording = open_recording(path);
  replay::ChannelSelection selection;
  selection.voltages[0] = 2;
  selection.currents[0] = 0;
  const replay::Patch patch(recording.header, selection, std::nullopt, "");
  Reader careful(recording, patch.channels());
  replay::InputReader fast(recording, patch);
  Sample sample;
  size_t steady = 0;
  while (const replay::Stretch* read = fast.next()) {
    for (size_t row = 0; row < read->times.size(); ++row) {
      ASSERT_TRUE(careful.next(sample));
      ASSERT_EQ(text_of(read->times[row], read->values[row], read->after_break, read->status),
                text_of(sample.time, patch.scale(sample), sample.after_break, sample.status));
    }
    ASSERT_EQ(fast.place(), careful.place());
    steady += read->is_steady ? read->times.size() : 0;
  }
  EXPECT_FALSE(careful.next(sample));
  EXPECT_GT(steady, kRows / 2);
}

template <typename T>
void put(std::ofstream& file, T value) {
  file.write(reinterpret_cast<const char*>(&value), sizeof value);
}

TEST(PlainRows, OfComtradeKeepEveryPauseRateMarkerAndStatus) {
  for (uint32_t seed = 0; seed < 5; ++seed) {
    std::mt19937 random(seed);
    const test::TemporaryFolder folder;
    std::ofstream(folder / "r.cfg")
        << "s,d,1999\n4,3A,1D\n1,IA,A,,A,0.1,2,0,-32767,32767,1,1,P\n"
           "2,X,,,V,1,0,0,-32767,32767,1,1,P\n3,UA,A,,kV,0.01,0,0,-32767,32767,1,1,P\n1,T,,,0\n"
           "50\n2\n1000,1500\n4000,4000\n01/01/2026,00:00:00.0\n01/01/2026,00:00:00.0\nBINARY\n1\n";
    std::ofstream data(folder / "r.dat", std::ios::binary);
    uint16_t status = 0;
    for (uint32_t row = 1, number = 0, stamp = 0; row <= kRows; ++row) {
      const uint32_t step = row > 2 && random() % 300 == 0 ? 7 : 1;
      put(data, number += step);
      put(data, stamp += step * (row <= 1500 ? 1000 : 250));
      for (int channel = 0; channel < 3; ++channel) {
        put(data, static_cast<int16_t>(random() % 300 == 0 ? 0x8000 : random()));
      }
      put(data, status ^= random() % 300 == 0 ? 1 : 0);
    }
    data.close();
    expect_the_same_both_ways(folder / "r.cfg");
  }
}

std::string untidy_table(std::mt19937& random, char separator, const char* line_end,
                         uint32_t padded_one_in) {
  const std::string headings = fmt::format("time{0}IA{0}X{0}UA{1}", separator, line_end);
  const std::vector<std::string> odd_cells{"NaN", "inf",  "1e13", "\"12\"",
                                           "+5",  "1E-2", ".5",   "-0"};
  std::string text = headings;
  for (int row = 0; row < kRows; ++row) {
    text += fmt::format("{:.4f}", (row + (row > 1500 ? 50 : 0)) / 2000.0);
    for (int channel = 0; channel < 3; ++channel) {
      const double value = static_cast<double>(random() % 60000) / 100 - 300;
      text += separator + std::string(random() % padded_one_in == 0 ? " " : "");
      text += random() % 200 == 0 ? odd_cells[random() % odd_cells.size()]
                                  : fmt::format("{:.2f}", value);
    }
    text += std::string(random() % 50 == 0 ? 1 : 0, separator) + line_end;
    const std::vector<std::string> odd_lines{headings, line_end, std::string("# 1") + line_end};
    text += row > 500 && random() % 200 == 0 ? odd_lines[random() % odd_lines.size()] : "";
  }
  if (separator == ';') {
    std::ranges::replace(text, '.', ',');
  }
  return text;
}

TEST(PlainRows, OfATableKeepEveryGapOddCellAndOddLine) {
  std::mt19937 random(1);
  for (const char separator : {',', ';', '\t', ' '}) {
    for (const char* line_end : {"\n", "\r\n"}) {
      for (const uint32_t padded_one_in : {9, 400}) {
        const test::TemporaryFolder folder;
        std::ofstream(folder / "r.csv", std::ios::binary)
            << untidy_table(random, separator, line_end, padded_one_in);
        expect_the_same_both_ways(folder / "r.csv");
        // The table pauses after 1501 rows.
        const std::vector<RateSection> rates = open_recording(folder / "r.csv").header.rates;
        ASSERT_EQ(rates.size(), 2);
        EXPECT_EQ(std::tie(rates[0].hertz, rates[0].last_sample), std::tuple(2000, 1501));
        EXPECT_EQ(std::tie(rates[1].hertz, rates[1].last_sample), std::tuple(2000, kRows));
      }
    }
  }
}

}  // namespace
}  // namespace sagitta::recording
