#include <Vmicrocode_bench.h>
#include <Vstates_bench.h>
#include <gtest/gtest.h>
#include <hls_stream.h>

#include "tests/support/stream_bench.hpp"

using Stream = hls::stream<uint32_t>;

#define EACH_PROGRAM(name) extern "C" void name(Stream&, Stream&);
#include "programs/programs.inc"
#undef EACH_PROGRAM

namespace sagitta::test {
namespace {

struct Program {
  const char* name;
  void (*native)(Stream&, Stream&);
};

const std::vector<Program>& programs() {
  static const std::vector<Program> all{
#define EACH_PROGRAM(name) {#name, name},
#include "programs/programs.inc"
  };
  return all;
}

// A third of them lie at the edges of the integer types.
Words input_words() {
  std::mt19937 random(11);
  Words words(20000);
  for (uint32_t& word : words) {
    const uint32_t edge = (1U << (random() % 32)) - random() % 2;
    word = random() % 3 != 0 ? random() : edge ^ (0U - random() % 2);
  }
  return words;
}

template <typename Model>
void expect_of_rtl(size_t program, const Words& given, const Words& expected) {
  Bench<Model> bench;
  Model& model = *bench.model;
  model.chosen = program;
  for (const double stalls : {0.5, 0.0}) {
    const BenchResult result =
        bench.run({{STREAM_PORT(model, in), given}}, {{STREAM_PORT(model, out), expected}}, stalls);
    EXPECT_EQ(result.outputs.at(0), expected) << model.modelName();
  }
}

class Programs : public testing::TestWithParam<size_t> {};

TEST_P(Programs, RtlEqualsTheNativeRunAlsoAfterASecondReset) {
  Words given = input_words();
  Stream in;
  Stream out;
  in.write_bulk(given.data(), given.size());
  for (int call = 0; call < 150; ++call) {
    programs().at(GetParam()).native(in, out);
  }
  given.resize(given.size() - in.size());
  Words expected(out.size());
  out.read_bulk(expected.data(), expected.size());
  ASSERT_GE(expected.size(), 100);

  expect_of_rtl<Vstates_bench>(GetParam(), given, expected);
  expect_of_rtl<Vmicrocode_bench>(GetParam(), given, expected);
}

INSTANTIATE_TEST_SUITE_P(Compiler, Programs, testing::Range<size_t>(0, programs().size()),
                         [](const auto& test) { return programs().at(test.param).name; });

}  // namespace
}  // namespace sagitta::test
