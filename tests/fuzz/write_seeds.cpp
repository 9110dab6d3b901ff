// Writes small, valid files of each kind into the folders under the one that it is given. PQDIF is
// not compressed, so that a changed byte reaches the parser.
#include <fmt/core.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <numbers>
#include <sstream>

#include "host/base/ber.hpp"
#include "pqdif/pqdif.hpp"
#include "sim/merging_unit/publisher.hpp"

namespace {

namespace fs = std::filesystem;
namespace id = pqdif::id;
using pqdif::append_bytes;

constexpr int kRate = 400;
constexpr int kRows = 32;

int16_t sample(int row) {
  return static_cast<int16_t>(325 * std::sin(2 * std::numbers::pi * 50 * row / kRate));
}

// `pattern` takes the row's number, its microseconds and its sample.
std::string text_rows(std::string_view pattern) {
  std::string text;
  for (int row = 0; row < kRows; ++row) {
    text += fmt::format(fmt::runtime(pattern), row + 1, row * 1'000'000 / kRate, sample(row));
  }
  return text;
}

template <typename Sample>
std::string binary_rows() {
  std::string bytes;
  for (int row = 0; row < kRows; ++row) {
    append_bytes(bytes, row + 1);
    append_bytes(bytes, row * 1'000'000 / kRate);
    append_bytes(bytes, std::array<Sample, 2>{static_cast<Sample>(sample(row)), 1});
    append_bytes(bytes, uint16_t{1});
  }
  return bytes;
}

std::string configuration(std::string_view rates, std::string_view format) {
  return fmt::format(
      "S,1,2013\n3,2A,1D\n1,Ua,A,,V,1,0,5,-999,999,1,1,P\n2,Ia,A,,kA,1,0,0,-9,9,400,5,S\n"
      "1,trip,,,0\n50\n{}\n01/02/2020,00:00:00.000000\n01/02/2020,00:00:00.010000\n{}\n1\n+1,+1\n",
      rates, format);
}

std::string combined(std::string_view rates, std::string_view format, const std::string& data) {
  return fmt::format("--- file type: CFG ---\n{}--- file type: DAT {}: {} ---\n{}",
                     configuration(rates, format), format, data.size(), data);
}

std::string wave() {
  std::string bytes = "RIFF";
  append_bytes(bytes, 36 + 2 * kRows);
  bytes += "WAVEfmt ";
  append_bytes(bytes, std::array{16, 0x10001, kRate, 2 * kRate, 0x100002});
  bytes += "data";
  append_bytes(bytes, 2 * kRows);
  for (int row = 0; row < kRows; ++row) {
    append_bytes(bytes, sample(row));
  }
  return bytes;
}

// Two streams with VLAN tags, whose counts wrap. Only the first has voltages.
std::string capture() {
  constexpr int kSamplesInFrame = 4;
  std::string bytes;
  append_bytes(bytes, std::array<uint32_t, 6>{0xa1b2c3d4, 0x40002, 0, 0, 65535, 1});
  for (int row = 0; row < kRows; row += kSamplesInFrame) {
    for (const bool has_voltages : {true, false}) {
      std::vector<sagitta::sim::PublishedSample> samples;
      for (int next = row; next < row + kSamplesInFrame; ++next) {
        samples.push_back({static_cast<uint32_t>((next + kRate - kRows / 2) % kRate),
                           std::vector<int32_t>(has_voltages ? 3 : 1, 100 * sample(next))});
      }
      const std::string frame =
          std::string(12, 1) + sagitta::big_endian(0x8100'8000'88ba, 6) +
          sagitta::sim::Publisher{has_voltages ? "U" : "I"}.payload_of(samples);
      const auto size = static_cast<int>(frame.size());
      append_bytes(bytes, std::array{1'800'000'000, row * 1'000'000 / kRate, size, size});
      bytes += frame;
    }
  }
  return bytes;
}

std::string waveform_observation() {
  std::vector<int16_t> counts;
  while (counts.size() < kRows) {
    counts.push_back(sample(static_cast<int>(counts.size())));
  }
  const pqdif::SeriesInstance values{.values = pqdif::vector(pqdif::tag::kSeriesValues, counts),
                                     .scale = 2};
  const pqdif::ChannelDefinition voltage{
      .name = "Va",
      .phase = id::kPhaseAn,
      .quantity_type = id::kQtWaveform,
      .series = {{id::kSeriesValueTypeTime, id::kQuSeconds, {}, id::kSeriesMethodIncrement},
                 {id::kSeriesValueTypeVal, id::kQuVolts, {}, id::kSeriesMethodScaled}}};
  const pqdif::Time time(std::chrono::years(50));

  std::ostringstream stream;
  pqdif::RecordWriter writer(stream, to_element(pqdif::Container()));
  writer.write(to_element(pqdif::DataSource{.effective = time, .channels = {voltage}}));
  writer.write(to_element(pqdif::MonitorSettings{.effective = time,
                                                 .use_transducer = true,
                                                 .nominal_frequency = 50,
                                                 .channels = {{.system_side = 3}}}));
  writer.write(to_element(pqdif::Observation{
      .start = time,
      .channels = {
          {.definition = 0, .series = {{.values = pqdif::increments(kRows, 1.0 / kRate)}, values}},
          {.definition = 0, .series = {{.shared_channel = 0, .shared_series = 0}, values}}}}));
  writer.finish();
  return stream.str();
}

}  // namespace

int main(int argc, char** argv) try {
  const fs::path folder = argc > 1 ? argv[1] : ".";
  const std::string ascii = text_rows("{0},{1},{2},1,0\n");
  const std::pair<const char*, std::string> seeds[]{
      {"cff/ascii", combined("2\n400,16\n400,32", "ASCII", ascii)},
      {"cff/binary", combined("0\n0,32", "BINARY", binary_rows<int16_t>())},
      {"cff/float", combined("1\n400,32", "FLOAT32", binary_rows<float>())},
      {"csv/elapsed", "Title\nn,t [us],Ua [kV],Ia\n" + text_rows("{0},{1},{2},1.5\n")},
      {"csv/settings", "Vertical Units,kV,A\nX,CH1 Min,CH1 Max,Increment\nSequence,,,1e-3\n" +
                           text_rows("{0},{2} V,{2}\n")},
      {"csv/uneven", "time V(a,b)\n-3e-9 0\n-2e-9 1\n" + text_rows("{1}e-6 {2}\n")},
      {"csv/dated", "Date;Time;U1\n;;V\n" + text_rows("25.03.2021;10:20:30,{1:06};{2},5\r\n")},
      {"iec104/interrogation", std::string("\x68\x0e\0\0\0\0\x64\x01\x06\0\x01\0\0\0\0\x14", 16)},
      {"json/config", R"({"vt ratio": "200/1", "gains": [1,1,1,1,1,1,1,1], "input events": [2]})"},
      {"json/service",
       R"({"ipv4 address": "10.0.0.2", "netmask4": "255.0.0.0", "push times": ["1:30"],
                           "push centres": [{"name": "a", "url": "https://a/b", "sign": true}]})"},
      {"json/meter",
       R"({"tariff schedule": [{"tariff": 2, "to": "6:00", "days": "sat-mon"}], "ied name": "A_1",
           "comparator 1a": {"quantity": "v_AN", "threshold": 1}, "subdevices": [{"name": "a",
           "address": "::1", "values": [{"register": 1, "type": "float"}]}]})"},
      {"pcap/two-streams", capture()},
      {"pqd/waveform", waveform_observation()},
      {"wav/mono", wave()},
      {"pair/a.cfg", configuration("1\n400,32", "ASCII")},
      {"pair/a.dat", ascii}};
  for (const auto& [name, bytes] : seeds) {
    fs::create_directories((folder / name).parent_path());
    std::ofstream(folder / name, std::ios::binary) << bytes;
  }
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
