// Writes three voltages a minute apart to the file that it is given, and prints them from there.
#include <pqdif/pqdif.hpp>

#include <fstream>
#include <iostream>

namespace {

namespace id = pqdif::id;

void write(const char* path) {
  const pqdif::Time now = std::chrono::system_clock::now();
  const pqdif::ChannelDefinition voltage{
      .name = "Voltage",
      .phase = id::kPhaseAn,
      .quantity_type = id::kQtValuelog,
      .quantity_measured = id::kQmVoltage,
      .series = {
          {id::kSeriesValueTypeTime, id::kQuSeconds, id::kQcNone, id::kSeriesMethodIncrement},
          {id::kSeriesValueTypeAvg, id::kQuVolts, id::kQcRms}}};
  const pqdif::ChannelInstance values{
      .definition = 0,
      .series = {{.values = pqdif::increments(3, 60)},
                 {.values = pqdif::vector<float>(pqdif::tag::kSeriesValues, {229, 230, 231.5})}}};

  std::ofstream file(path, std::ios::binary);
  pqdif::RecordWriter writer(file, to_element(pqdif::Container{.creation = now}));
  writer.write(to_element(pqdif::DataSource{.effective = now, .channels = {voltage}}));
  writer.write(to_element(pqdif::Observation{.created = now, .start = now, .channels = {values}}));
  writer.finish();
}

void print(const char* path) {
  std::ifstream file(path, std::ios::binary);
  pqdif::Reader reader(file);
  while (const auto observation = reader.next()) {
    for (const pqdif::Channel& channel : observation->channels) {
      const pqdif::Series& times = channel.series.at(0);
      for (uint64_t index = 0; index < times.size(); ++index) {
        std::cout << times.number(index) << ' ' << channel.series.at(1).number(index) << '\n';
      }
    }
  }
}

}  // namespace

int main(int argc, char** argv) try {
  const char* path = argc > 1 ? argv[1] : "example.pqd";
  write(path);
  print(path);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
