#include "host/outputs/alerts/picture.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "host/base/ber.hpp"
#include "host/base/checksum.hpp"
#include "host/base/packing.hpp"
#include "host/measure/events/sentence.hpp"

namespace sagitta::alerts {
namespace {

constexpr int kWidth = 900;
constexpr int kStripHeight = 110;  // Each phase has a strip
constexpr int kMargin = 6;

// Red, green and blue of the background, the axes and the three phases.
constexpr std::string_view kPalette("\xff\xff\xff\xb0\xb0\xb0\x00\x72\xb2\xd5\x5e\x00\x00\x9e\x73",
                                    15);
constexpr char kAxisColour = 1;
constexpr char kFirstPhaseColour = 2;

// Rows of palette indexes, each after PNG's filter byte of 0.
class Canvas {
 public:
  explicit Canvas(int height)
      : height_(height), rows_(static_cast<size_t>(height) * (kWidth + 1), '\0') {}

  void draw_column(int x, int top, int bottom, char colour) {
    for (int y = std::max(top, 0); y <= std::min(bottom, height_ - 1); ++y) {
      rows_.at((static_cast<size_t>(y) * (kWidth + 1)) + 1 + x) = colour;
    }
  }

  std::string to_png() const {
    const auto chunk = [](const std::string& type, std::string_view content) {
      const std::string body = type + std::string(content);
      return big_endian(content.size(), 4) + body + big_endian(crc32_of(body), 4);
    };
    const std::string eight_bits_by_palette("\x08\x03\x00\x00\x00", 5);
    return "\x89PNG\r\n\x1a\n" +
           chunk("IHDR", big_endian(kWidth, 4) + big_endian(height_, 4) + eight_bits_by_palette) +
           chunk("PLTE", kPalette) + chunk("IDAT", deflate_bytes(rows_)) + chunk("IEND", "");
  }

 private:
  int height_;
  std::string rows_;
};

double peak_of(const Waveform::Channel& channel) {
  double peak = 0;
  for (const int32_t count : channel.counts) {
    peak = std::max(peak, count == Waveform::kMissing ? 0 : std::abs(count * channel.scale));
  }
  return peak;
}

// Each column spans its samples and the last one before them, so the curve is unbroken.
void draw_strip(const Waveform::Channel& channel, int strip, double peak, Canvas& canvas) {
  const int middle = (strip * kStripHeight) + (kStripHeight / 2);
  const double pixels_per_count = channel.scale * (0.5 * kStripHeight - kMargin) / peak;
  const size_t size = channel.counts.size();
  for (int x = 0; x < kWidth; ++x) {
    canvas.draw_column(x, middle, middle, kAxisColour);
    int top = INT32_MAX;
    int bottom = INT32_MIN;
    for (size_t index = x * size / kWidth; index <= std::min((x + 1) * size / kWidth, size - 1);
         ++index) {
      if (channel.counts[index] != Waveform::kMissing) {
        const int y =
            middle - static_cast<int>(std::lround(channel.counts[index] * pixels_per_count));
        top = std::min(top, y);
        bottom = std::max(bottom, y);
      }
    }
    canvas.draw_column(x, top, bottom, static_cast<char>(kFirstPhaseColour + strip));
  }
}

}  // namespace

std::optional<Picture> draw_voltages(const Waveform& waveform) {
  std::vector<const Waveform::Channel*> phases;
  std::vector<std::string> names;
  double peak = 0;
  for (const Waveform::Channel& channel : waveform.channels) {
    if (channel.unit == "V" && channel.code != kLaneNames[abi::kLaneV4].code() &&
        phases.size() < abi::kPhases) {
      phases.push_back(&channel);
      names.push_back(conductors_of(channel.code.substr(2)));
      peak = std::max(peak, peak_of(channel));
    }
  }
  if (peak == 0) {
    return std::nullopt;
  }
  Canvas canvas(static_cast<int>(phases.size()) * kStripHeight);
  for (size_t strip = 0; strip < phases.size(); ++strip) {
    draw_strip(*phases[strip], static_cast<int>(strip), peak, canvas);
  }
  const double milliseconds =
      1000 * to_seconds(waveform.period) * static_cast<double>(waveform.size());
  return Picture{canvas.to_png(),
                 fmt::format("The picture shows {:.0f} ms of the voltages of {}, from the top. The "
                             "highest peak is {}.",
                             milliseconds, fmt::join(names, ", "), with_unit(peak, "V"))};
}

}  // namespace sagitta::alerts
