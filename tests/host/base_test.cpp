#include <fmt/core.h>
#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <ctime>
#include <span>

#include "host/base/encoding.hpp"
#include "host/base/input_error.hpp"
#include "host/base/text.hpp"
#include "host/comtrade/dates.hpp"
#include "host/comtrade/header.hpp"
#include "tests/support/measured.hpp"

namespace sagitta::test {
namespace {

using namespace std::chrono_literals;
using namespace std::string_view_literals;

RC_GTEST_PROP(Time, IsWrittenAsTheCLibraryWritesItAndReadsBack,
              (uint32_t seconds, uint32_t fraction)) {
  const std::time_t whole = seconds;
  std::tm civil{};
  std::array<char, 32> text{};
  std::strftime(text.data(), text.size(), "%FT%T", gmtime_r(&whole, &civil));
  const Utc time(std::chrono::seconds(seconds) + std::chrono::microseconds(fraction % 1'000'000));
  RC_ASSERT(format_microseconds(time) ==
            fmt::format("{}.{:06}Z", text.data(), fraction % 1'000'000));
  RC_ASSERT(parse_iso_time(format_microseconds(time)) == time);
}

TEST(Time, TakesTheUsualSpellingsOfIso8601) {
  const Utc expected(1447712400s);
  for (const char* text :
       {"2015-11-16T22:20:00Z", "2015-11-16t22:20:00z", "2015-11-16 22:20", "20151116T222000Z",
        "2015-11-16T23:20:00+01:00", "2015-11-16T16:50:00.000-0530", "2015-11-17T07:20:00,0+09"}) {
    EXPECT_EQ(parse_iso_time(text), expected) << text;
  }
  EXPECT_EQ(parse_iso_time("1970-01-02"), Utc(24h));
  EXPECT_GT(parse_iso_time("9999-12-31T23:59:59Z"), parse_iso_time("2200-01-01"));
  EXPECT_LT(parse_iso_time("0001-01-01T00:00:00+14:00"), parse_iso_time("1900-01-01"));
  for (const char* text : {"", "now", "2015-02-29", "2015-13-01", "2015-11-16T25:00",
                           "2015-11-16T22", "16/11/2015", "2015-11-16T22:20:00Zx"}) {
    EXPECT_EQ(parse_iso_time(text), std::nullopt) << text;
  }
}

RC_GTEST_PROP(Text, ANumberReadsBackAsItWasPrinted, (double value)) {
  RC_ASSERT(parse_number(fmt::format(" {:+}\r", value)) == value);
}

TEST(Text, OnlyWholeFiniteNumbersAreNumbers) {
  for (const char* text : {"", "+", "+-1", "1 2", "12x", "nan", "inf", "1e999", "0x10"}) {
    EXPECT_EQ(parse_number(text), std::nullopt) << text;
  }
}

TEST(Encoding, RecordersCodePagesAreRecognised) {
  EXPECT_EQ(to_utf8("\xef\xbb\xbfZ\xc3\xbcrich"), "Zürich");
  EXPECT_EQ(to_utf8("\xff\xfeZ\0\xfc\0"sv), "Zü");
  EXPECT_EQ(to_utf8("\xfe\xff\0Z\0\xfc"sv), "Zü");
  EXPECT_EQ(to_utf8("Esta\xe7\xe3o S\xe3o Jo\xe3o"), "Estação São João");
  EXPECT_EQ(to_utf8("\xcf\xee\xe4\xf1\xf2\xe0\xed\xf6\xe8\xff 7"), "Подстанция 7");
  EXPECT_EQ(to_utf8("\x8f\xae\xa4\xe1\xe2\xa0\xad\xe6\xa8\xef \x91\xa5\xa2\xa5\xe0"),
            "Подстанция Север");
  EXPECT_EQ(to_utf8("220kV\xc4\xb8\xcf\xdf\xb5\xe7\xd1\xb9"), "220kV母线电压");
}

RC_GTEST_PROP(Encoding, AnyBytesBecomeTextThatJsonCarries, (const std::string& bytes)) {
  const std::string text = to_utf8(bytes);
  RC_ASSERT(JsonField::parse(json_string(text), "test").text() == text);
}

TEST(ComtradeDates, FollowTheRevisionUnlessOnlyTheOtherOrderIsADate) {
  const auto date = [](const char* text, bool month_first) {
    return format_microseconds(
        comtrade::parse_date_time(text, "02:55:52.296", month_first).value_or(Utc()));
  };
  EXPECT_EQ(date("10/12/15", true), "2015-10-12T02:55:52.296000Z");
  EXPECT_EQ(date("10/12/2015", false), "2015-12-10T02:55:52.296000Z");
  EXPECT_EQ(date("30/03/98", true), "1998-03-30T02:55:52.296000Z");
  EXPECT_EQ(date("3.30.2016", false), "2016-03-30T02:55:52.296000Z");
  EXPECT_EQ(date("2016-03-04", true), "2016-03-04T02:55:52.296000Z");
  EXPECT_EQ(comtrade::parse_date_time("31/13/2016", "00:00:00", false), std::nullopt);
  EXPECT_EQ(comtrade::parse_time_code("-5h30"), -330min);
  EXPECT_EQ(comtrade::parse_time_code("+9"), 9h);
  EXPECT_EQ(comtrade::parse_time_code("x"), 0h);
}

RC_GTEST_PROP(ComtradeHeader, ADamagedOneParsesOrIsRefusedWithItsName,
              (const std::vector<std::pair<uint8_t, uint8_t>>& edits)) {
  std::string text =
      "S,1,1999\n3,2A,1D\n1,Ua,A,,V,1,0,0,-9,9,1,1,P\n2,Ia,A,,A,1,0,0,-9,9,1,1,P\n1,trip,,,0\n"
      "50\n1\n1000,20\n01/02/2020,00:00:00.000000\n01/02/2020,00:00:00.000000\nASCII\n1\n+1,+1\n";
  RC_ASSERT(comtrade::parse_header(text, "x.cfg").analog.size() == 2U);
  constexpr std::string_view kLikely = "0123456789-,.\n\r/:eA;";
  for (const auto& [place, kind] : std::span(edits).first(std::min<size_t>(edits.size(), 3))) {
    text.replace(place % text.size(), kind % 2, kind % 3, kLikely[kind % kLikely.size()]);
  }
  try {
    RC_ASSERT(!comtrade::parse_header(text, "x.cfg").analog.empty());
  } catch (const InputError& error) {
    RC_ASSERT(std::string_view(error.what()).starts_with("x.cfg: "));
  }
}

}  // namespace
}  // namespace sagitta::test
