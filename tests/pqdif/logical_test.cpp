#include <gmock/gmock.h>
#include <rapidcheck/gtest.h>

#include <sstream>

#include "pqdif/pqdif.hpp"
#include "tests/support/error_of.hpp"

namespace pqdif {
namespace {

using namespace std::chrono_literals;
using sagitta::test::error_of;
using testing::ElementsAre;
using testing::HasSubstr;
using Duration = Time::duration;

constexpr uint32_t kPlain = id::kSeriesMethodValues;
constexpr uint32_t kScaled = id::kSeriesMethodValues | id::kSeriesMethodScaled;
constexpr uint32_t kIncrement = id::kSeriesMethodIncrement;

Element stranger(uint8_t mark) {
  Guid tag = guid("00112233-4455-6677-8899-aabbccddeeff");
  tag.bytes[0] = mark;
  return collection(tag, {scalar(tag, mark)});
}

template <typename T>
SeriesInstance holding(const std::vector<T>& values) {
  return {.values = vector(tag::kSeriesValues, values)};
}

std::stringstream stream_of(const std::vector<Element>& records) {
  std::stringstream stream;
  RecordWriter writer(stream, to_element(Container()));
  for (const Element& record : records) {
    writer.write(record);
  }
  writer.finish();
  return stream;
}

// One channel of volts, whose series are all stored by `method`.
Element source_of(uint32_t method, const std::string& name = "", Duration effective = {}) {
  const SeriesDefinition series{id::kSeriesValueTypeVal, id::kQuVolts, id::kQcRms, method};
  return to_element(
      DataSource{.name = name, .effective = Time(effective), .channels = {{.series = {series}}}});
}

// A channel for each series.
Element observation_of(const std::vector<SeriesInstance>& series, Duration start = {}) {
  Observation observation{.start = Time(start)};
  for (const SeriesInstance& one : series) {
    observation.channels.push_back({.definition = 0, .series = {one}});
  }
  return to_element(observation);
}

std::vector<ResolvedObservation> read_all(const std::vector<Element>& records,
                                          const Limits& limits = {}) {
  std::stringstream file = stream_of(records);
  Reader reader(file, {}, limits);
  std::vector<ResolvedObservation> found;
  while (std::optional<ResolvedObservation> next = reader.next()) {
    found.push_back(*next);
  }
  return found;
}

std::vector<double> numbers_of(const Series& series) {
  std::vector<double> numbers;
  while (numbers.size() < series.size()) {
    numbers.push_back(series.number(numbers.size()));
  }
  return numbers;
}

std::vector<double> last_of(uint32_t method, const std::vector<SeriesInstance>& series) {
  const auto found = read_all({source_of(method), observation_of(series)});
  return numbers_of(found.at(0).channels.back().series.at(0));
}

RC_GTEST_PROP(Series, AScaledOneIsItsCountsTimesTheScalePlusTheOffset,
              (const std::vector<int16_t>& counts, int16_t eighths, int16_t offset)) {
  SeriesInstance series = holding(counts);
  series.scale = eighths / 8.0;
  series.offset = offset;
  std::vector<double> expected(counts.begin(), counts.end());
  RC_ASSERT(last_of(kPlain, {series}) == expected);
  for (double& value : expected) {
    value = value * eighths / 8 + offset;
  }
  RC_ASSERT(last_of(kScaled, {series}) == expected);
}

RC_GTEST_PROP(Series, IncrementsAddUpAtAnyNumberOfRates,
              (const std::vector<std::pair<uint8_t, int8_t>>& rates, int16_t offset)) {
  std::vector<int32_t> stored{static_cast<int32_t>(rates.size())};
  std::vector<double> expected;
  double value = offset;
  for (const auto& [count, step] : rates) {
    stored.insert(stored.end(), {count, step});
    for (int index = 0; index < count; ++index, value += step) {
      expected.push_back(value);
    }
  }
  SeriesInstance series = holding(stored);
  series.offset = offset;
  RC_ASSERT(last_of(kIncrement, {series}) == expected);
}

TEST(Series, ASharedOneHasItsMastersScaleUnlessItHasItsOwn) {
  SeriesInstance master = holding(std::vector{1, 2});
  master.scale = 10;
  const SeriesInstance shared{.shared_channel = 0, .shared_series = 0};
  EXPECT_THAT(last_of(kScaled, {master, shared}), ElementsAre(10, 20));
  EXPECT_THAT(
      last_of(kScaled, {master, shared, {.shared_channel = 1, .shared_series = 0, .scale = 3}}),
      ElementsAre(3, 6));
}

TEST(Series, MalformedOnesAreRefusedWithTheirRecord) {
  const auto error = [](uint32_t method, const SeriesInstance& series) {
    return error_of([&] { last_of(method, {series}); });
  };
  EXPECT_THAT(error(kPlain, {.shared_channel = 0, .shared_series = 0}),
              testing::ContainsRegex("^record 3 at byte [0-9]+: .* in a loop"));
  EXPECT_THAT(error(kPlain, {.shared_channel = 1, .shared_series = 0}), HasSubstr("not exist"));
  EXPECT_THAT(error(kIncrement, holding(std::vector{2, 5, 1})), HasSubstr("announces"));
  EXPECT_THAT(error(kIncrement, holding(std::vector{1, -5, 1})), HasSubstr("negative"));
  EXPECT_THAT(error(kIncrement, holding(std::vector{1.0, 1e300, 1.0})), HasSubstr("limit"));
}

TEST(Series, SharingCountsTowardsTheLimitOfValues) {
  const std::vector records{
      source_of(kPlain),
      observation_of({holding(std::vector{1, 2, 3}), {.shared_channel = 0, .shared_series = 0}})};
  EXPECT_EQ(read_all(records, {.values = 6}).size(), 1);
  EXPECT_THAT(error_of([&] { read_all(records, {.values = 5}); }), HasSubstr("limit of 5"));
}

TEST(Series, TheTransducersRatioAppliesToVoltsAndNotToTimes) {
  const DataSource source{.channels = {{.series = {{id::kSeriesValueTypeTime, id::kQuCycles},
                                                   {id::kSeriesValueTypeVal, id::kQuVolts}}}}};
  const SeriesInstance five = holding(std::vector{5});
  const Observation observation{.channels = {{.definition = 0, .series = {five, five}}}};
  MonitorSettings settings{.channels = {{.system_side = 20000, .monitor_side = 100}}};
  EXPECT_EQ(resolve(observation, source, &settings).at(0).series.at(1).number(0), 5);
  settings.use_transducer = true;
  const Channel channel = resolve(observation, source, &settings).at(0);
  EXPECT_EQ(channel.series.at(1).number(0), 1000);
  EXPECT_EQ(channel.series.at(0).seconds(0, Time(), 50), 0.1);
}

std::string sources_used(const std::vector<Element>& records) {
  std::string names;
  for (const ResolvedObservation& found : read_all(records)) {
    names += found.source->name;
  }
  return names;
}

TEST(Effective, EachObservationHasTheSourceAndSettingsOfItsTime) {
  const auto settings = [](Duration effective, double hertz) {
    return to_element(MonitorSettings{.effective = Time(effective), .nominal_frequency = hertz});
  };
  const std::vector records{
      source_of(kPlain, "B", 2h), source_of(kPlain, "A", 1h),  settings(3h, 60),
      settings(1h, 50),           observation_of({}, 2h - 1s), observation_of({}, 2h),
      observation_of({}, 3h),     observation_of({}, 1h)};
  EXPECT_EQ(sources_used(records), "ABBA");
  std::vector<std::optional<double>> frequencies;
  for (const ResolvedObservation& found : read_all(records)) {
    frequencies.push_back(found.settings->nominal_frequency);
  }
  EXPECT_THAT(frequencies, ElementsAre(50, 50, 60, 50));
}

TEST(Effective, JoinedFilesAndSourcesDatedWhenTheyWereWrittenKeepTheirObservations) {
  EXPECT_EQ(
      sources_used({source_of(kPlain, "A", 2h), observation_of({}, 3h), source_of(kPlain, "B", 1h),
                    observation_of({}, 3h), source_of(kPlain, "C", 99h), observation_of({}, 3h)}),
      "ABC");
}

TEST(Reader, GoesOnAfterAFaultyObservationAndPassesOverUnknownRecords) {
  std::stringstream file =
      stream_of({observation_of({}), source_of(kPlain), stranger(1),
                 to_element(Observation{.channels = {{.definition = 1}}}), observation_of({}, 1h)});
  size_t records = 0;
  Reader reader(file, [&](const Record& /*record*/) { ++records; });
  EXPECT_THAT(error_of([&] { reader.next(); }), HasSubstr("before any data source"));
  EXPECT_THAT(error_of([&] { reader.next(); }), HasSubstr("definition 1 does not exist"));
  EXPECT_EQ(reader.next().value_or(ResolvedObservation()).place.number, 6);
  EXPECT_FALSE(reader.next());
  EXPECT_EQ(records, 6);
}

TEST(Reader, RefusesMoreDefinitionsThanItsLimit) {
  const std::vector records{source_of(kPlain), source_of(kPlain), observation_of({})};
  EXPECT_EQ(read_all(records, {.definitions = 2}).size(), 1);
  EXPECT_THAT(error_of([&] { read_all(records, {.definitions = 1}); }), HasSubstr("limit of 1"));
}

TEST(Structures, KeepWhatTheyHaveNoFieldForAtEveryLevel) {
  const Element mistyped = text(tag::kTriggerMethodID, "manual");
  const Element series = collection(tag::kOneSeriesInstance, {stranger(1)});
  const Element channel =
      collection(tag::kOneChannelInst,
                 {collection(tag::kSeriesInstances, {series, stranger(2)}), stranger(3)});
  const Element record =
      collection(tag::kRecObservation, {text(tag::kObservationName, "x"),
                                        collection(tag::kChannelInstances, {channel, stranger(4)}),
                                        mistyped, stranger(5)});
  const auto observation = from_element<Observation>(record);
  EXPECT_EQ(observation.name, "x");
  EXPECT_THAT(observation.channels.at(0).series.at(0).other, ElementsAre(stranger(1)));
  EXPECT_EQ(to_element(observation), record);
}

RC_GTEST_PROP(Structures, ComeBackFromAFile,
              (const std::string& name, uint32_t phase, int16_t group, int32_t start,
               const std::vector<float>& values)) {
  RC_PRE(name.find('\0') == std::string::npos);
  const DataSource source{.name = name, .channels = {{.phase = phase, .series = {{}}}}};
  const Observation observation{
      .start = Time(1ms * start),
      .channels = {{.definition = 0, .group = group, .series = {holding(values)}}}};
  const ResolvedObservation found = read_all({to_element(source), to_element(observation)}).at(0);
  const Channel& channel = found.channels.at(0);
  RC_ASSERT(found.source->name == name);
  RC_ASSERT(found.observation->start == observation.start);
  RC_ASSERT(channel.definition->phase == phase);
  RC_ASSERT(channel.instance->group == group);
  RC_ASSERT(numbers_of(channel.series.at(0)) == std::vector<double>(values.begin(), values.end()));
}

}  // namespace
}  // namespace pqdif
