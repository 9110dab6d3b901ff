// The libFuzzer entry for each kind of file that users bring. SAGITTA_FUZZ names the kind, by its
// extension, or is mms or iec104 for what a client sends. A refusal with a message is fine; any
// other exception is a finding.
#include <spdlog/spdlog.h>

#include <cstdlib>
#include <fstream>
#include <iostream>
#include <sstream>

#include "app/commands.hpp"
#include "host/analysis/replay/replay.hpp"
#include "host/base/input_error.hpp"
#include "host/base/json.hpp"
#include "host/runtime/settings.hpp"
#include "pqdif/pqdif.hpp"
#include "sim/scenario/generator.hpp"
#include "tests/support/iec104_replay.hpp"
#include "tests/support/mms_replay.hpp"
#include "tests/support/temporary_folder.hpp"

namespace sagitta::test {
namespace {

// A few bytes can rightly stand for an hour of signal, or millions of values.
constexpr int kMostBlocks = 400;
constexpr uint64_t kMostValues = 20'000;

// Resampling takes far longer than parsing, so most inputs get only their first block.
void play(const Signal& signal, const std::string& bytes) {
  const int blocks = std::hash<std::string>()(bytes) % 32 == 0 ? kMostBlocks : 1;
  abi::SampleBlock block{};
  for (int count = 0; count < blocks && signal.source->read(block); ++count) {
  }
}

void read_json(const std::string& bytes) {
  const JsonField root = JsonField::parse(bytes, "input");
  try {
    parse_settings(root);
  } catch (const InputError&) {
    play(sim::play_scenario(sim::parse_scenario(root), {}), bytes);
  }
}

// Returns whether its series are short enough to be printed.
bool read_pqdif(const std::string& bytes) {
  std::istringstream stream(bytes);
  const auto write_again = [](const pqdif::Record& record) {
    const pqdif::Elements& elements = record.root.children;
    if (pqdif::decode_body(pqdif::encode_body(elements)) != elements) {
      throw std::logic_error("a record does not come back as it was written");
    }
    to_element(pqdif::from_element<pqdif::Observation>(record.root));
  };
  pqdif::Reader reader(stream, write_again, {.values = kMostValues});
  while (true) {
    try {
      if (!reader.next()) {
        return true;
      }
    } catch (const pqdif::Error& error) {
      if (std::string_view(error.what()).find("limit of") != std::string_view::npos) {
        return false;
      }
    }
  }
}

void read(const std::string& kind, const std::string& bytes) {
  if (kind == "mms") {
    replay_mms(bytes);
    return;
  }
  if (kind == "iec104") {
    replay_iec104(bytes);
    return;
  }
  if (kind == "json") {
    read_json(bytes);
    return;
  }
  static const TemporaryFolder folder;
  const std::string path = folder / ("input." + kind);
  std::ofstream(path, std::ios::binary) << bytes;
  if (kind == "pqd") {
    if (!read_pqdif(bytes)) {
      return;
    }
    for (const auto view : {app::pqdif_info, app::pqdif_dump, app::pqdif_csv}) {
      view({.file = path, .json = true, .all_values = false, .observation = {}});
    }
  }
  recording::ReadOptions options;
  if (kind == "pcap") {
    // So few frames seldom show their rate, and most inputs should get beyond that question.
    constexpr double kSeedsRate = 400;
    options.sample_rate = bytes.size() % 4 == 3 ? std::nullopt : std::optional(kSeedsRate);
    options.streams = {
        .stream = "U", .current_stream = bytes.size() % 2 == 0 ? "I" : "", .layouts = {"U3"}};
  }
  play(replay::replay_recording(path, {}, {}, options), bytes);
}

class Sink final : public std::streambuf {
  int overflow(int /*character*/) override { return 0; }
};

}  // namespace
}  // namespace sagitta::test

// NOLINTNEXTLINE(readability-identifier-naming): libFuzzer's name
extern "C" int LLVMFuzzerTestOneInput(const char* data, size_t size) {
  static const std::string kind = std::getenv("SAGITTA_FUZZ");
  sagitta::test::Sink sink;
  std::streambuf* const output = std::cout.rdbuf(&sink);
  spdlog::set_level(spdlog::level::off);
  try {
    sagitta::test::read(kind, std::string(data, size));
  } catch (const sagitta::InputError& refusal) {
    std::cout << refusal.what();
  }
  std::cout.rdbuf(output);
  return 0;
}
