// Samples are stored as differences (modulo 2^32), with the low bytes of all of them first, then
// the next bytes and so on, compressed by zlib. The high bytes then cost almost nothing.
#include "host/storage/store/waveforms.hpp"

#include <zlib.h>

#include "host/storage/store/filings.hpp"
#include "host/storage/store/setups.hpp"
#include "host/storage/store/tables.hpp"

namespace sagitta {
namespace {

constexpr size_t kPlanes = sizeof(int32_t);

std::vector<std::byte> pack(const std::vector<int32_t>& samples) {
  std::vector<Bytef> planes(kPlanes * samples.size());
  uint32_t previous = 0;
  for (size_t index = 0; index < samples.size(); ++index) {
    const uint32_t difference = static_cast<uint32_t>(samples[index]) - previous;
    previous += difference;
    for (size_t plane = 0; plane < kPlanes; ++plane) {
      planes[plane * samples.size() + index] = static_cast<Bytef>(difference >> (8 * plane));
    }
  }
  uLongf size = compressBound(planes.size());
  std::vector<std::byte> packed(size);
  if (compress2(reinterpret_cast<Bytef*>(packed.data()), &size, planes.data(), planes.size(),
                Z_BEST_SPEED) != Z_OK) {
    throw std::bad_alloc();
  }
  packed.resize(size);
  return packed;
}

std::vector<int32_t> unpack(std::span<const std::byte> packed, int64_t count) {
  const bool plausible = count > 0 && count <= Waveform::kMostSamples;
  std::vector<int32_t> samples(plausible ? count : 0);
  std::vector<Bytef> planes(kPlanes * samples.size());
  uLongf size = planes.size();
  const auto* source = reinterpret_cast<const Bytef*>(packed.data());
  if (!plausible || uncompress(planes.data(), &size, source, packed.size()) != Z_OK ||
      size != planes.size()) {
    throw DamagedRow("the stored waveform is damaged");
  }
  uint32_t value = 0;
  for (size_t index = 0; index < samples.size(); ++index) {
    for (size_t plane = 0; plane < kPlanes; ++plane) {
      value += uint32_t{planes[plane * samples.size() + index]} << (8 * plane);
    }
    samples[index] = static_cast<int32_t>(value);
  }
  return samples;
}

// The transformers are those of the settings that the waveform was measured with.
void add_transformers(Database& store, Waveform& waveform) {
  const std::optional<int64_t> id = setup_of_waveform(store, waveform.id);
  if (!id) {
    return;
  }
  const Setup setup = load_setup(store, *id);
  for (Waveform::Channel& channel : waveform.channels) {
    for (const LaneName& name : kLaneNames) {
      if (name.code() == channel.code && setup.measures(name.lane)) {
        channel.transformer = setup.transformer(name.lane);
      }
    }
  }
}

}  // namespace

void save_waveform(Database& store, const Waveform& waveform) {
  Transaction transaction(store);
  if (store
          .query("SELECT 1 FROM waveforms WHERE id = ? AND samples >= ?", waveform.id,
                 static_cast<int64_t>(waveform.size()))
          .step()) {
    return;
  }
  store.run("DELETE FROM waveforms WHERE id = ?", waveform.id);
  store.run(tables::kWaveforms.insert(), waveform.id, waveform.start, waveform.trigger,
            int64_t{waveform.period.count()}, int64_t{waveform.nominal_frequency},
            static_cast<int64_t>(waveform.size()), pack(waveform.inputs),
            int64_t{waveform.synchronised ? 1 : 0});
  int64_t position = 0;
  for (const Waveform::Channel& channel : waveform.channels) {
    store.run(tables::kWaveformChannels.insert(), waveform.id, position++, channel.code,
              channel.unit, channel.scale, pack(channel.counts));
  }
  transaction.commit();
}

bool has_waveform(Database& store, std::string_view id) {
  return store.query("SELECT 1 FROM waveforms WHERE id = ?", id).step();
}

std::vector<StoredWaveform> newest_waveforms(Database& store, int64_t most, int64_t highest) {
  Statement row = store.query(
      "SELECT rowid, id, trigger_time FROM waveforms WHERE rowid <= ?"
      " AND EXISTS (SELECT 1 FROM events WHERE waveform_id = waveforms.id)"
      " ORDER BY rowid DESC LIMIT ?",
      highest, most);
  std::vector<StoredWaveform> found;
  while (row.step()) {
    found.push_back({row.integer(0), row.text(1), row.time(2)});
  }
  return found;
}

std::optional<Waveform> load_waveform(Database& store, std::string_view id) {
  Statement row = store.query(
      tables::kWaveforms.select(
          "start, trigger_time, period, nominal_frequency, samples, inputs, synchronised") +
          " WHERE id = ?",
      id);
  if (!row.step()) {
    return std::nullopt;
  }
  Waveform waveform;
  waveform.id = id;
  waveform.start = row.time(0);
  waveform.trigger = row.time(1);
  waveform.period = Duration(row.integer(2));
  waveform.nominal_frequency = static_cast<int>(row.integer(3));
  const int64_t samples = row.integer(4);
  waveform.inputs = unpack(row.bytes(5), samples);
  waveform.synchronised = row.integer(6) != 0;

  Statement channel = store.query(tables::kWaveformChannels.select("code, unit, scale, counts") +
                                      " WHERE waveform_id = ? ORDER BY position",
                                  id);
  while (channel.step()) {
    waveform.channels.push_back(
        {channel.text(0), channel.text(1), channel.real(2), unpack(channel.bytes(3), samples)});
  }
  if (waveform.channels.empty()) {
    return std::nullopt;  // A rescue has yet to bring them
  }
  add_transformers(store, waveform);
  return waveform;
}

}  // namespace sagitta
