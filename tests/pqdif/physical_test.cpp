#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>
#include <zlib.h>

#include <sstream>

#include "pqdif/physical/layout.hpp"
#include "pqdif/pqdif.hpp"
#include "tests/support/error_of.hpp"

namespace pqdif {
namespace {

using namespace std::chrono_literals;
using namespace std::string_literals;
using sagitta::test::error_of;
using testing::ElementsAre;
using testing::HasSubstr;

constexpr Guid kPrivate = guid("00112233-4455-6677-8899-aabbccddeeff");

// IEEE 1159.3, annex A: each physical type and its size.
constexpr std::pair<int, size_t> kTypes[]{{1, 1},  {2, 2},  {3, 4},   {10, 1},  {11, 2}, {20, 1},
                                          {21, 2}, {22, 4}, {30, 1},  {31, 2},  {32, 4}, {40, 4},
                                          {41, 8}, {42, 8}, {43, 16}, {50, 12}, {60, 16}};

Element any_element(int depth) {
  Element element{kPrivate, *rc::gen::element(Kind::kCollection, Kind::kScalar, Kind::kVector)};
  element.tag.bytes[0] = *rc::gen::arbitrary<uint8_t>();
  const size_t count = *rc::gen::inRange<size_t>(0, 7);
  if (element.kind != Kind::kCollection) {
    const auto [type, size] = kTypes[*rc::gen::resize(100, rc::gen::inRange<size_t>(0, 17))];
    element.type = static_cast<PhysicalType>(type);
    element.bytes = *rc::gen::container<std::string>(
        size * (element.kind == Kind::kScalar ? 1 : count), rc::gen::arbitrary<char>());
  }
  while (element.kind == Kind::kCollection && depth > 0 && element.children.size() < count) {
    element.children.push_back(any_element(depth - 1));
  }
  return element;
}

std::string file_of(const std::vector<Element>& records, bool compressed) {
  std::ostringstream stream;
  RecordWriter writer(stream, to_element(Container{.compression_style = compressed ? 2U : 0U,
                                                   .compression_algorithm = compressed ? 1U : 0U}));
  for (const Element& record : records) {
    writer.write(record);
  }
  writer.finish();
  return stream.str();
}

struct Contents {
  explicit Contents(const std::string& bytes, const Limits& limits = {}) {
    std::istringstream stream(bytes);
    RecordReader reader(stream, limits);
    try {
      while (std::optional<Record> record = reader.next()) {
        records.push_back(std::move(*record));
      }
    } catch (const Error& caught) {
      error = caught.what();
    }
  }

  std::vector<Record> records;
  std::string error;
};

void poke(std::string& bytes, size_t offset, uint32_t value) {
  std::memcpy(&bytes.at(offset), &value, sizeof value);
}

std::vector<Element> three_records() {
  const Element record = collection(kPrivate, {vector(kPrivate, std::vector<double>(50, 1.5))});
  return {record, record, record};
}

RC_GTEST_PROP(Records, ComeBackWithEveryElementOfEveryType, (bool compressed)) {
  const std::vector records{collection(kPrivate, {any_element(3), any_element(2)}),
                            collection(tag::kRecObservation, {any_element(1)})};
  const Contents read(file_of(records, compressed));
  RC_ASSERT(read.error.empty());
  RC_ASSERT(read.records.size() == 3U);
  RC_ASSERT(read.records[1].root == records[0]);
  RC_ASSERT(read.records[2].root == records[1]);
}

TEST(Body, HasTheBytesThatTheStandardLaysDown) {
  const std::string tag = "\x33\x22\x11\x00\x55\x44\x77\x66\x88\x99\xaa\xbb\xcc\xdd\xee\xff"s;
  const std::string count = "\2\0\0\0"s;
  const std::string embedded = tag + "\2\x15\1\0"s + "\xfe\xff\0\0\0\0\0\0"s;
  const std::string linked = tag + "\3\x0a\0\0"s + "\x3c\0\0\0"s + "\x08\0\0\0"s;
  EXPECT_EQ(encode_body({scalar(kPrivate, int16_t{-2}), text(kPrivate, "ab")}),
            count + embedded + linked + "\3\0\0\0ab\0\0"s);
}

TEST(Values, OfEachTypeHaveTheirMeaning) {
  const auto number = [](int type, const std::string& bytes) {
    return Element{kPrivate, Kind::kScalar, static_cast<PhysicalType>(type), bytes}.number();
  };
  EXPECT_EQ(number(1, "\1"), 1);
  EXPECT_EQ(number(2, "\0\0"s), 0);
  EXPECT_EQ(number(3, "\1\0\0\0"s), 1);
  EXPECT_EQ(number(20, "\xff"), -1);
  EXPECT_EQ(number(21, "\0\x80"s), -32768);
  EXPECT_EQ(number(22, "\0\0\0\x80"s), -2147483648.0);
  EXPECT_EQ(number(30, "\xff"), 255);
  EXPECT_EQ(number(31, "\0\x80"s), 32768);
  EXPECT_EQ(number(32, "\0\0\0\x80"s), 2147483648.0);
  EXPECT_EQ(number(40, "\0\0\xc0\x3f"s), 1.5);
  EXPECT_EQ(number(41, "\0\0\0\0\0\0\x04\xc0"s), -2.5);
  EXPECT_EQ(scalar(kPrivate, std::complex<float>(1, -2)).complex(), std::complex<double>(1, -2));
  EXPECT_EQ(scalar(kPrivate, std::complex<double>(3, 4)).complex(), std::complex<double>(3, 4));
  EXPECT_EQ(scalar(kPrivate, kPrivate).guid(), kPrivate);
  EXPECT_EQ(scalar(kPrivate, kPrivate).number(), std::nullopt);
  EXPECT_EQ(scalar(kPrivate, 1.0).number(1), std::nullopt);
  const std::u16string wide = u"Zü€𝄞";
  EXPECT_EQ(vector(kPrivate, std::vector(wide.begin(), wide.end())).text(), "Zü€𝄞");
}

TEST(Times, CountDaysFromTheThirtiethOfDecember1899) {
  const auto time = [](uint32_t day, double seconds) {
    Element element{kPrivate, Kind::kScalar, PhysicalType::kTimestamp};
    append_bytes(element.bytes, day);
    append_bytes(element.bytes, seconds);
    return element.time();
  };
  EXPECT_EQ(time(25569, 0.25), Time(250ms));
  EXPECT_EQ(time(25569, 86400), Time(24h));
  EXPECT_EQ(time(25569, NAN), std::nullopt);
  EXPECT_EQ(time(UINT32_MAX, 0), std::nullopt);
}

RC_GTEST_PROP(Times, KeepTheirNanoseconds, (int32_t seconds, uint32_t fraction)) {
  const Time time(std::chrono::seconds(seconds) + 1ns * (fraction % 1'000'000'000));
  RC_ASSERT(scalar(kPrivate, time).time() == time);
}

TEST(Checksums, OfEveryWriterAreRecognisedAndAWrongOneIsNoError) {
  const Element record = three_records()[0];
  const std::string file = file_of({record}, true);
  const size_t header = Contents(file).records.at(1).place.offset;
  const std::string stored = file.substr(header + sizeof(RecordHeader));
  const std::string body = encode_body(record.children);
  const auto kind_with = [&](auto sum, uLong seed, const std::string& bytes) {
    std::string changed = file;
    poke(changed, header + offsetof(RecordHeader, checksum),
         sum(seed, reinterpret_cast<const Bytef*>(bytes.data()), bytes.size()));
    return Contents(changed).records.at(1).checksum;
  };
  EXPECT_EQ(kind_with(adler32, 1, stored), Checksum::kAdler32OfStored);
  EXPECT_EQ(kind_with(adler32, 1, body), Checksum::kAdler32OfInflated);
  EXPECT_EQ(kind_with(crc32, 0, stored), Checksum::kCrc32OfStored);
  EXPECT_EQ(kind_with(crc32, 0, body), Checksum::kCrc32OfInflated);
  EXPECT_EQ(kind_with(crc32, 0, ""), Checksum::kAbsent);
  EXPECT_EQ(kind_with(crc32, 0, "other"), Checksum::kWrong);
}

TEST(Damage, AFileCutAnywhereYieldsTheRecordsBeforeTheCut) {
  const std::string file = file_of(three_records(), true);
  const Contents whole(file);
  for (const Record& record : whole.records) {
    const size_t start = record.place.offset;
    for (size_t size = start + 1; size < start + 64 + record.stored_bytes; ++size) {
      const Contents read(file.substr(0, size));
      ASSERT_EQ(read.records.size(), record.place.number - 1);
      ASSERT_THAT(read.error, testing::StartsWith(to_string(record.place) + ": "));
    }
  }
}

TEST(Damage, AFileCutBetweenRecordsIsNotTakenForWhole) {
  const std::string file = file_of(three_records(), true);
  const Contents read(file.substr(0, Contents(file).records.at(2).place.offset));
  ASSERT_EQ(read.records.size(), 2);
  EXPECT_TRUE(read.records.back().links_to_the_end);
  EXPECT_FALSE(Contents(file).records.back().links_to_the_end);
}

TEST(Damage, LinksThatLeadBackOrAstrayAreRefused) {
  const std::string file = file_of(three_records(), false);
  const std::vector<Record> records = Contents(file).records;
  const auto error_with_link = [&](size_t target) {
    std::string changed = file;
    poke(changed, records[2].place.offset + offsetof(RecordHeader, next), target);
    const Contents read(changed);
    EXPECT_EQ(read.records.size(), 3);
    return read.error;
  };
  EXPECT_THAT(error_with_link(records[1].place.offset), HasSubstr("lead back"));
  EXPECT_THAT(error_with_link(records[2].place.offset), HasSubstr("lead back"));
  EXPECT_THAT(error_with_link(records[3].place.offset + 4), HasSubstr("no record signature"));
  EXPECT_THAT(error_with_link(UINT32_MAX), HasSubstr("cut short"));
}

TEST(Limits, EachIsMetExactlyAndRefusedBeyond) {
  const Element empty = collection(kPrivate, {});
  const Element nested = collection(kPrivate, {collection(kPrivate, {empty, empty})});
  const std::string body = encode_body({nested});
  const auto error_with = [&](const Limits& limits) {
    return error_of([&] { decode_body(body, limits); });
  };
  EXPECT_EQ(error_with({.elements = 4, .depth = 4}), "no error");
  EXPECT_THAT(error_with({.elements = 3}), HasSubstr("limit of 3 elements"));
  EXPECT_THAT(error_with({.depth = 3}), HasSubstr("more than 3 deep"));

  const Element zeros = collection(kPrivate, {vector(kPrivate, std::vector<uint8_t>(9964))});
  for (const bool compressed : {false, true}) {
    const std::string file = file_of({zeros}, compressed);
    EXPECT_EQ(Contents(file, {.record_bytes = 10000}).error, "");
    EXPECT_THAT(Contents(file, {.record_bytes = 9999}).error, HasSubstr("limit of 9999"));
  }
}

TEST(Limits, LinksCannotUnfoldASmallBody) {
  const auto link_of_entry = [](size_t index) {
    return kCountBytes + index * sizeof(Entry) + offsetof(Entry, link);
  };
  std::string own_child = encode_body({collection(kPrivate, {})});
  poke(own_child, link_of_entry(0), 0);
  EXPECT_THAT(error_of([&] { decode_body(own_child); }), HasSubstr("nested"));

  std::vector<Element> elements(1000, vector(kPrivate, std::vector<uint8_t>()));
  elements[0].bytes.resize(100'000);
  std::string body = encode_body(elements);
  for (size_t index = 1; index < elements.size(); ++index) {
    poke(body, link_of_entry(index), read_bytes<uint32_t>(body, link_of_entry(0)));
  }
  EXPECT_THAT(error_of([&] { decode_body(body); }), HasSubstr("again and again"));
}

TEST(Names, AreThoseOfTheStandard) {
  EXPECT_THAT((std::array{name_of(tag::kNameDS), name_of(id::kQtWaveform), name_of(kPrivate),
                          name_of(tag::kPhaseID, 1), name_of(tag::kPhaseID, 999)}),
              ElementsAre("tagNameDS", "ID_QT_WAVEFORM", "00112233-4455-6677-8899-aabbccddeeff",
                          "ID_PHASE_AN", ""));
}

}  // namespace
}  // namespace pqdif
