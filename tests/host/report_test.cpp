// Simulated weeks that fall just inside and just outside each limit.
#include <fmt/core.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>
#include <rapidcheck/gtest.h>

#include <sstream>

#include "host/analysis/report/assessment.hpp"
#include "host/measure/quantities/catalogue.hpp"
#include "host/storage/store/events.hpp"
#include "host/storage/store/intervals.hpp"
#include "host/storage/store/schema.hpp"
#include "host/storage/store/setups.hpp"
#include "host/storage/store/short_time.hpp"

namespace sagitta::report {
namespace {

using namespace std::chrono_literals;
using nlohmann::json;
using std::chrono::days;

constexpr Utc kMonday = std::chrono::sys_days(std::chrono::year(2026) / 3 / 2);
constexpr double kDemand = 250;

// The values of one interval in which the thing under test is at this level, on phase B.
using Values = std::map<std::string, double>;
using Recipe = std::function<Values(double level)>;

Recipe on_phases(const std::string& pattern, double usual, double per_level) {
  return [=](double level) {
    Values values;
    for (const char* phase : {"AN", "BN", "CN"}) {
      values[fmt::format(fmt::runtime(pattern), phase)] =
          usual + (*phase == 'B' ? per_level * level : 0);
    }
    return values;
  };
}

// The fundamental is not the nominal voltage, so that the two cannot be mistaken.
Recipe harmonic(char kind, int order) {
  return [=](double level) {
    const double base = kind == 'v' ? 222 : kDemand;
    Values values =
        on_phases(fmt::format("{}_{{}}_harm_{}_avg", kind, order), 0, base / 100)(level);
    values.merge(on_phases(fmt::format("{}_{{}}_harm_1_avg", kind), kind == 'v' ? base : 90, 0)(0));
    return values;
  };
}

// 0.6² + 0.8² = 1
Recipe distortion(char kind, int highest) {
  return [=](double level) {
    Values values = harmonic(kind, 2)(0.6 * level);
    values.merge(harmonic(kind, highest)(0.8 * level));
    values.merge(harmonic(kind, highest + 1)(20));
    return values;
  };
}

Recipe single(const std::string& code, double usual, double per_level) {
  return [=](double level) {
    return Values{{code, usual + per_level * level}};
  };
}

class Site {
 public:
  explicit Site(double volts = 230) {
    setup.grid.nominal_voltage = volts;
    setup.front_end.connected.set();
    setup.config.demand_current = kDemand;
    setup.config.signalling_hz = 1000;
  }

  // Each of so many intervals has the level that `level_of` gives it; NaN flags it.
  void fill(Period period, Utc start, int count, const Recipe& recipe,
            const std::function<double(int)>& level_of) {
    const Duration length = period == Period::k10Seconds ? Duration(10s)
                            : period == Period::k2Hours  ? Duration(2h)
                                                         : 10min;
    std::vector<size_t> variables{variable_index("flagged"), variable_index("plt_flagged")};
    for (const auto& [code, value] : recipe(0)) {
      variables.push_back(variable_index(code));
    }
    std::map<double, std::vector<float>> rows;
    std::vector<Interval> intervals;
    for (int index = 0; index < count; ++index) {
      const bool is_flagged = std::isnan(level_of(index));
      const double level = is_flagged ? 99 : level_of(index);
      std::vector<float>& row = rows[level];
      if (row.empty()) {
        row.assign(2, is_flagged ? 1 : 0);
        std::ranges::copy(std::views::values(recipe(level)), std::back_inserter(row));
      }
      intervals.push_back({start + index * length, start + (index + 1) * length, row, period});
    }
    append_intervals(store, intervals, variables);
  }

  // The third day has so many 3 s values at one level, and all others are at the other.
  void fill_short_time(const Recipe& recipe, int how_many, double level, double other_level) {
    static const std::vector<Index> indices = short_time_indices(setup);
    const auto value_of = [&](const Index& index, double at) {
      std::vector<float> values(variable_codes().size(), NAN);
      for (const auto& [code, value] : recipe(at)) {
        values[variable_index(code)] = static_cast<float>(value);
      }
      return static_cast<float>(index.of(values));
    };
    std::vector<float> marks(variable_codes().size(), NAN);
    for (const auto& [code, value] : recipe(0)) {
      marks[variable_index(code)] = 1;
    }
    ShortTimeBlock usual;
    ShortTimeBlock odd;
    for (const Index& index : indices) {
      if (!std::isnan(index.of(marks))) {
        HighestValues values(ShortTimeBlock::kMostKept);
        values.merge(std::vector(300, value_of(index, other_level)), 2400 - how_many);
        odd.highest.emplace(index.code, values)
            .first->second.merge(std::vector(how_many, value_of(index, level)), how_many);
        usual.highest.emplace(index.code, values).first->second.merge({}, how_many);
      }
    }
    for (int number = 0; number < 84; ++number) {
      ShortTimeBlock& block = number == 30 ? odd : usual;
      block.start = kMonday + number * 2h;
      block.end = block.start + 2h;
      save_short_time(store, block);
    }
  }

  // With a key, all other limits are off.
  json judge(const std::string& key = "", Duration length = days(7)) {
    Order order;
    order.start = kMonday;
    order.end = kMonday + length;
    order.terms = terms;
    order.standards = standards;
    order.format = Format::kJson;
    for (const Rule& rule : rules_for(setup, {})) {
      if (!key.empty() && rule.key != key) {
        order.terms.limits[rule.key] = std::nullopt;
      }
    }
    std::ostringstream text;
    pour(assess(store, setup, order), text);
    return json::parse(text.str());
  }

  Setup setup;
  Terms terms;
  std::vector<Standard> standards = Order().standards;
  Database store = open_store("");
};

struct Limit {
  std::string key;
  Period period;
  double percentile;
  int allowed;  // Intervals above it
  double limit;
  Recipe recipe;
};

void try_side(Site site, const Limit& limit, bool is_inside) {
  const int how_many = limit.allowed + (is_inside ? 0 : 1);
  const double theirs = limit.limit * (is_inside ? 1.5 : 1.001);
  const double others = limit.limit * (is_inside ? 0.999 : 0.1);
  if (limit.period == Period::k150Cycles) {
    site.fill_short_time(limit.recipe, how_many, theirs, others);
  } else {
    const int count = limit.period == Period::k10Seconds ? 60480
                      : limit.period == Period::k2Hours  ? 84
                                                         : 1008;
    site.fill(limit.period, kMonday, count, limit.recipe,
              [&](int index) { return index * 11 % count < how_many ? theirs : others; });
  }
  const json report = site.judge(limit.key);
  const auto found = std::ranges::find_if(report["limits"], [&](const json& one) {
    return one["interval"] == period_name(limit.period) && one["percentile"] == limit.percentile;
  });
  ASSERT_NE(found, report["limits"].end());
  EXPECT_EQ((*found)["verdict"], is_inside ? "pass" : "fail");
  EXPECT_NEAR((*found)["limit"].get<double>(), limit.limit, 1e-5);
  EXPECT_NEAR((*found)["margin"].get<double>(), limit.limit * (is_inside ? 0.001 : -0.001),
              3e-5 * limit.limit);
}

void try_limits(const std::function<Site()>& make_site, const std::vector<Limit>& limits) {
  for (const Limit& limit : limits) {
    SCOPED_TRACE(
        fmt::format("{}, {} %, {}", limit.key, limit.percentile, period_name(limit.period)));
    try_side(make_site(), limit, /*is_inside=*/true);
    try_side(make_site(), limit, /*is_inside=*/false);
  }
}

std::function<Site()> site_of(double volts, const Terms& terms = {}) {
  return [=] {
    Site site(volts);
    site.terms = terms;
    return site;
  };
}

std::function<Site()> site_under(Standard standard, double volts) {
  return [=] {
    Site site(volts);
    site.standards = {standard};
    return site;
  };
}

// Of 1008 values, 5 % are 50.4 and 1 % are 10.08.
Limit weekly(const std::string& key, double limit, const Recipe& recipe, double percentile = 95) {
  return {key,        Period::k10Minutes,
          percentile, static_cast<int>(10.08 * (100 - percentile)),
          limit,      recipe};
}

Limit daily(const std::string& key, double limit, const Recipe& recipe) {
  return {key, Period::k150Cycles, 99, 288, limit, recipe};
}

Recipe voltage(double nominal, double sign) {
  return on_phases("v_{}_avg", nominal, sign * nominal / 100);
}

std::vector<Limit> harmonics_of(const std::map<int, double>& odd_and_low) {
  std::vector<Limit> limits;
  for (int order = 2; order <= 25; ++order) {
    if (odd_and_low.contains(order) || order % 2 == 0) {
      limits.push_back(weekly(fmt::format("harmonic {}", order),
                              odd_and_low.contains(order) ? odd_and_low.at(order) : 0.5,
                              harmonic('v', order)));
    }
  }
  return limits;
}

TEST(FlickerLevels, FallWithTheVoltageLevel) {
  const Recipe pst = on_phases("v_{}_pst_avg", 0, 1);
  for (const auto& [standard, volts, short_term, long_term] :
       {std::tuple(Standard::kIeee1453, 120, 1.0, 0.8),
        std::tuple(Standard::kIecFlicker, 11547, 0.9, 0.7),
        std::tuple(Standard::kIeee1453, 76210, 0.8, 0.6)}) {
    try_limits(site_under(standard, volts),
               {weekly("pst", short_term, pst),
                weekly("pst 99", 1.5 * short_term, pst, 99),
                {"plt", Period::k2Hours, 95, 4, long_term, on_phases("v_{}_plt_avg", 0, 1)}});
  }
}

// Up to 600 V the ranges are 114 to 126 V and 110 to 127 V; above it, they begin at 117 and 114 V.
TEST(AnsiC84, RangesOfServiceVoltages) {
  for (const auto& [volts, below_a, below_b] :
       {std::tuple(120.0, 5.0, 1000.0 / 120), std::tuple(7200.0, 2.5, 5.0)}) {
    try_limits(site_under(Standard::kAnsiC84, volts),
               {weekly("range a high", 5, voltage(volts, 1)),
                weekly("range a low", below_a, voltage(volts, -1)),
                weekly("range b high", 700.0 / 120, voltage(volts, 1), 100),
                weekly("range b low", below_b, voltage(volts, -1), 100)});
  }
  EXPECT_EQ(site_under(Standard::kAnsiC84, 66395)().judge()["verdict"], "not assessed");
}

TEST(En50160, TheEditionOf2022AllowsMoreOfTwoOrdersAtLowVoltage) {
  try_limits(site_under(Standard::kEn50160Of2022, 230),
             {weekly("harmonic 15", 1, harmonic('v', 15)),
              weekly("harmonic 21", 0.75, harmonic('v', 21))});
  try_limits(site_under(Standard::kEn50160Of2022, 11547),
             {weekly("harmonic 15", 0.5, harmonic('v', 15))});
}

TEST(En50160, AFailureSaysHowMuchWasMeasured) {
  Site site;
  site.fill(Period::k10Minutes, kMonday, 252, voltage(230, 1), [](int) { return 12; });
  EXPECT_EQ(site.judge("voltage high")["standards"][0]["reason"],
            "Exceeded: Voltage, above nominal. 25 % of the period was measured.");
}

TEST(En50160, Frequency) {
  const Recipe high = single("freq_avg", 50, 0.5);
  const Recipe low = single("freq_avg", 50, -0.5);
  try_limits(site_of(230), {{"frequency", Period::k10Seconds, 99.5, 302, 1, low},
                            {"frequency high", Period::k10Seconds, 100, 0, 4, high},
                            {"frequency low", Period::k10Seconds, 100, 0, 6, low}});
  try_limits(site_of(230, {true, {}, {}}),
             {{"frequency", Period::k10Seconds, 95, 3024, 2, high},
              {"frequency high", Period::k10Seconds, 100, 0, 15, high},
              {"frequency low", Period::k10Seconds, 100, 0, 15, low}});
}

TEST(En50160, VoltageFlickerUnbalanceAndSignalling) {
  try_limits(site_of(230),
             {weekly("voltage", 10, voltage(230, 1)), weekly("voltage", 10, voltage(230, -1)),
              weekly("voltage high", 10, voltage(230, 1), 100),
              weekly("voltage low", 15, voltage(230, -1), 100),
              daily("signalling", 5, on_phases("v_{}_signalling_avg", 0, 2.3))});
  try_limits(site_of(11547), {weekly("voltage", 10, voltage(11547, 1), 99),
                              weekly("voltage high", 15, voltage(11547, 1), 100),
                              weekly("voltage low", 15, voltage(11547, -1), 100)});
  for (const double volts : {230, 11547, 76210}) {
    try_limits(site_of(volts),
               {{"flicker", Period::k2Hours, 95, 4, 1, on_phases("v_{}_plt_avg", 0, 1)},
                weekly("unbalance", 2, single("v_unbalance_avg", 0, 1))});
  }
  for (const char* key : {"voltage", "thd", "harmonic 17"}) {
    EXPECT_TRUE(Site(76210).judge(key)["limits"].empty());
  }
}

TEST(En50160, Harmonics) {
  for (const double volts : {230, 11547}) {
    try_limits(site_of(volts), {weekly("thd", 8, distortion('v', 40))});
    try_limits(site_of(volts), harmonics_of({{2, 2},
                                             {3, 5},
                                             {4, 1},
                                             {5, 6},
                                             {7, 5},
                                             {9, 1.5},
                                             {11, 3.5},
                                             {13, 3},
                                             {15, 0.5},
                                             {17, 2},
                                             {19, 1.5},
                                             {21, 0.5},
                                             {23, 1.5},
                                             {25, 1.5}}));
  }
  try_limits(site_of(76210), harmonics_of({{2, 1.9},
                                           {3, 3},
                                           {4, 1},
                                           {5, 5},
                                           {7, 4},
                                           {9, 1.3},
                                           {11, 3},
                                           {13, 2.5},
                                           {15, 0.5},
                                           {21, 0.5}}));
}

TEST(Ieee519, Voltages) {
  for (const auto& [volts, each, total] :
       {std::array{277.0, 5.0, 8.0}, {39840, 3, 5}, {92950, 1.5, 2.5}, {132800, 1, 1.5}}) {
    std::vector<Limit> limits{weekly("ieee voltage thd", total, distortion('v', 50)),
                              daily("ieee voltage thd", 1.5 * total, distortion('v', 50))};
    for (const int order : {2, 23, 50}) {
      const std::string key = fmt::format("ieee voltage harmonic {}", order);
      limits.push_back(weekly(key, each, harmonic('v', order)));
      limits.push_back(daily(key, 1.5 * each, harmonic('v', order)));
    }
    try_limits(site_of(volts), limits);
  }
}

TEST(Ieee519, Currents) {
  std::vector<Limit> limits;
  const auto add = [&](const std::string& key, double limit, const Recipe& recipe) {
    limits.insert(limits.end(), {weekly(key, limit, recipe), weekly(key, 1.5 * limit, recipe, 99),
                                 daily(key, 2 * limit, recipe)});
  };
  add("ieee current tdd", 8, distortion('a', 50));
  for (const auto& [order, limit] : std::map<int, double>{{2, 3.5},
                                                          {3, 7},
                                                          {6, 3.5},
                                                          {8, 7},
                                                          {10, 7},
                                                          {11, 3.5},
                                                          {16, 3.5},
                                                          {17, 2.5},
                                                          {22, 2.5},
                                                          {23, 1},
                                                          {34, 1},
                                                          {35, 0.5},
                                                          {50, 0.5}}) {
    add(fmt::format("ieee current harmonic {}", order), limit, harmonic('a', order));
  }
  try_limits(site_of(230, {false, 20, {}}), limits);
}

TEST(Ieee519, CurrentsByShortCircuitRatioAndVoltage) {
  // Volts to neutral and Isc/IL; then orders 5, 11, 17, 23 and 35, and TDD.
  for (const auto& row :
       std::vector<std::array<double, 8>>{{230, 19.9, 4, 2, 1.5, 0.6, 0.3, 5},
                                          {230, 50, 10, 4.5, 4, 1.5, 0.7, 12},
                                          {230, 100, 12, 5.5, 5, 2, 1, 15},
                                          {39840, 1001, 15, 7, 6, 2.5, 1.4, 20},
                                          {66400, 30, 3.5, 1.75, 1.25, 0.5, 0.25, 4},
                                          {132800, 24, 1, 0.5, 0.38, 0.15, 0.1, 1.5},
                                          {132800, 25, 2, 1, 0.75, 0.3, 0.15, 2.5},
                                          {132800, 50, 3, 1.5, 1.15, 0.45, 0.22, 3.75}}) {
    std::vector<Limit> limits{weekly("ieee current tdd", row.back(), distortion('a', 50))};
    for (const int order : {5, 11, 17, 23, 35}) {
      limits.push_back(weekly(fmt::format("ieee current harmonic {}", order),
                              row.at(limits.size() + 1), harmonic('a', order)));
    }
    try_limits(site_of(row[0], {false, row[1], {}}), limits);
  }
}

TEST(Report, AUsersLimitTakesThePlaceOfTheStandards) {
  try_limits(
      site_of(230, {false, {}, {{"harmonic 5", 4}, {"harmonic 31", 0.7}}}),
      {weekly("harmonic 5", 4, harmonic('v', 5)), weekly("harmonic 31", 0.7, harmonic('v', 31))});
}

json unbalance_of(int count, const std::function<double(int)>& level_of,
                  Duration length = days(7)) {
  Site site;
  site.fill(Period::k10Minutes, kMonday, count, single("v_unbalance_avg", 0, 1), level_of);
  return site.judge("unbalance", length);
}

std::function<double(int)> first(int how_many, double level) {
  return [=](int index) {
    return index < how_many ? level : 1;
  };
}

TEST(Report, TooFewDataAreIncompleteUnlessNoFurtherOnesCouldMendThem) {
  EXPECT_EQ(Site().judge()["verdict"], "incomplete");
  EXPECT_EQ(unbalance_of(958, first(0, 0))["verdict"], "pass");
  EXPECT_EQ(unbalance_of(957, first(0, 0))["verdict"], "incomplete");
  EXPECT_EQ(unbalance_of(144, first(0, 0), days(1))["verdict"], "incomplete");
  EXPECT_EQ(unbalance_of(144, first(50, 3), days(1))["verdict"], "incomplete");
  EXPECT_EQ(unbalance_of(144, first(51, 3), days(1))["verdict"], "fail");
}

TEST(Report, FlaggedIntervalsAreLeftOutAndListed) {
  const json report = unbalance_of(1008, first(504, NAN));
  EXPECT_EQ(report["verdict"], "pass");
  EXPECT_EQ(report["coverage"],
            R"([{"interval":"10min","expected":1008,"usable":504,"flagged":504}])"_json);
  EXPECT_EQ(report["flagged"],
            R"([{"start":"2026-03-02T00:00:00Z","end":"2026-03-05T12:00:00Z"}])"_json);
  EXPECT_EQ(unbalance_of(1008, first(505, NAN))["verdict"], "incomplete");
}

TEST(Report, EachWeekOfALongerPeriodMustHold) {
  const json report =
      unbalance_of(2448, [](int index) { return index >= 2448 - 51 ? 3 : 1; }, days(17));
  EXPECT_EQ(report["verdict"], "fail");
  EXPECT_EQ(report["limits"][0]["from"], "2026-03-12T00:00:00Z");
  EXPECT_EQ(report["coverage"][0]["usable"], 2448);
}

TEST(Report, BeginsWhereTheNominalVoltageLastChanged) {
  Site site;
  site.setup.start = kMonday;
  save_setup(site.store, SetupRow::of(site.setup));
  site.setup.start += days(2);
  site.setup.grid.nominal_voltage = 120;
  save_setup(site.store, SetupRow::of(site.setup));
  const json report = site.judge();
  EXPECT_EQ(report["start"], "2026-03-04T00:00:00Z");
  EXPECT_EQ(report["nominal_voltage"], 120);
}

TEST(Report, ClassesEventsOnBothSidesOfEachEdge) {
  Site site;
  Utc time = kMonday;
  const auto add = [&](std::string_view type, double percent, Duration length) {
    Event event;
    event.id = make_id(type, time += 1h);
    event.type = type;
    event.start = time;
    event.end = time + length;
    event.magnitude = percent;
    save_event(site.store, event);
  };
  add(kDip, 80, 200ms);
  add(kDip, 79.99, 201ms);
  add(kDip, 70, 500ms);
  add(kDip, 69.99, 20ms);
  add(kDip, 69.99, 21ms);
  add(kDip, 40, 1s);
  add(kDip, 5, 5s);
  add(kDip, 4.99, 60s);
  add(kDip, 0, 61s);
  add(kSwell, 120, 500ms);
  add(kSwell, 119.99, 501ms);
  add(kInterruption, 0, 180s);
  add(kInterruption, 0, 181s);
  const json report = site.judge();
  EXPECT_EQ(report["dips"]["counts"],
            "[[1,0,0,0,0],[0,2,0,0,0],[2,0,1,0,0],[0,0,0,1,0],[0,0,0,0,1]]"_json);
  EXPECT_EQ(report["dips"]["outside"], 1);
  EXPECT_EQ(report["swells"]["counts"], "[[1,0,0],[0,1,0]]"_json);
  EXPECT_EQ(report["interruptions"], R"({"short":1,"long":1})"_json);
  EXPECT_EQ(report["beyond"], R"({"ITIC":6,"SEMI F47":4})"_json);
}

RC_GTEST_PROP(HighestValues, GiveWhatSortingAllWould,
              (std::vector<int16_t> one, const std::vector<int16_t>& other)) {
  const int64_t above = *rc::gen::inRange(0, 10);
  HighestValues merged(10);
  HighestValues part(10);
  std::ranges::for_each(one, std::bind_front(&HighestValues::add, &merged));
  std::ranges::for_each(other, std::bind_front(&HighestValues::add, &part));
  merged.merge(part.kept(), part.count());
  one.insert(one.end(), other.begin(), other.end());
  std::ranges::sort(one, std::greater());
  RC_ASSERT(merged.count() == std::ssize(one));
  RC_PRE(above < std::ssize(one));
  RC_ASSERT(merged.below_the_highest(above) == one[above]);
}

TEST(ShortTime, GivesADays99thPercentileWithoutTheFlaggedValues) {
  Site site;
  site.setup.grid.wiring = Wiring::kSinglePhase;
  ShortTimeCollector collector(site.setup);
  Interval interval{{}, {}, std::vector<float>(variable_codes().size()), Period::k150Cycles};
  interval.values[variable_index("v_AN_harm_1_avg")] = 100;
  for (int index = 0; index <= 28800; ++index) {
    const int rank = index * 7919 % 28800;
    interval.start = kMonday + index * 3s;
    interval.end = interval.start + 3s;
    interval.values[variable_index("v_AN_harm_7_avg")] = static_cast<float>(rank) / 1e4F;
    interval.values[variable_index("flagged")] = rank >= 28000 ? 1 : 0;
    if (const std::optional<ShortTimeBlock> block = collector.add(interval)) {
      save_short_time(site.store, *block);
      save_short_time(site.store, *block);
    }
  }
  const json report = site.judge("ieee voltage harmonic 7");
  EXPECT_NEAR(report["limits"][1]["value"].get<double>(), (0.99 * 28000 - 1) / 1e4, 1e-6);
  EXPECT_EQ(report["coverage"][0]["usable"], 28000);
  EXPECT_EQ(report["verdict"], "incomplete");
}

}  // namespace
}  // namespace sagitta::report
