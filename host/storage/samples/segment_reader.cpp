#include "host/storage/samples/segment_reader.hpp"

#include <FLAC/stream_decoder.h>

#include <algorithm>
#include <fstream>
#include <map>

#include "host/base/files.hpp"
#include "host/base/input_error.hpp"

namespace sagitta::samples {
namespace {

namespace fs = std::filesystem;

// The low 32 bits of STREAMINFO's total of samples lie here, big-endian (RFC 9639, 8.2).
constexpr std::streamoff kTotalOffset = 22;
constexpr std::array kByteShifts{24, 16, 8, 0};

bool has_damaged_states(const fs::path& segment) {
  constexpr size_t kLargestStates = size_t{16} << 20;
  const fs::path path = states_file_of(segment);
  if (!fs::exists(path)) {
    return false;
  }
  const std::string text = read_binary_file(path, kLargestStates);
  const std::string_view lines = std::string_view(text).substr(0, text.find(kEndOfStates));
  return !lines.ends_with('\n') ||
         lines.find_first_not_of("0123456789 \n") != std::string_view::npos ||
         (lines.size() < text.size() && text.substr(lines.size()) != last_line_of_states(lines));
}

}  // namespace

struct SegmentReader::Decoder {
  using Channels = const FLAC__int32* const*;

  // libFLAC puts silence in place of damage, which would read as an interruption.
  void take(const FLAC__FrameHeader& header, Channels channels) {
    const auto is_silent = [&](const FLAC__int32* channel) {
      return std::all_of(channel, channel + header.blocksize, std::logical_not());
    };
    const auto first = static_cast<int64_t>(header.number.sample_number);
    position = first + header.blocksize;
    is_in_damage = header.channels != abi::kChannels ||
                   (is_in_damage && std::all_of(channels, channels + header.channels, is_silent));
    const int64_t end = std::min(position, wanted_first + std::ssize(wanted));
    for (int64_t index = std::max(first, wanted_first); index < end && !is_in_damage; ++index) {
      for (size_t channel = 0; channel < abi::kChannels; ++channel) {
        wanted[index - wanted_first].counts[channel] = channels[channel][index - first];
      }
    }
  }

  static FLAC__StreamDecoderWriteStatus on_frame(const FLAC__StreamDecoder* /*flac*/,
                                                 const FLAC__Frame* frame, Channels channels,
                                                 void* decoder) {
    static_cast<Decoder*>(decoder)->take(frame->header, channels);
    return FLAC__STREAM_DECODER_WRITE_STATUS_CONTINUE;
  }

  static void on_tags(const FLAC__StreamDecoder* /*flac*/, const FLAC__StreamMetadata* block,
                      void* decoder) {
    const auto& tags = block->data.vorbis_comment;
    const std::string key = std::string(Description::kTag) + '=';
    for (const auto& tag : std::span(tags.comments, tags.num_comments)) {
      const std::string_view text(reinterpret_cast<const char*>(tag.entry), tag.length);
      if (text.starts_with(key)) {
        static_cast<Decoder*>(decoder)->json = text.substr(key.size());
      }
    }
  }

  static void on_damage(const FLAC__StreamDecoder* /*flac*/,
                        FLAC__StreamDecoderErrorStatus /*kind*/, void* decoder) {
    static_cast<Decoder*>(decoder)->is_in_damage = true;
    static_cast<Decoder*>(decoder)->has_met_damage = true;
  }

  bool next_frame() const {
    return FLAC__stream_decoder_process_single(flac.get()) != 0 &&
           FLAC__stream_decoder_get_state(flac.get()) < FLAC__STREAM_DECODER_END_OF_STREAM;
  }

  bool seek(int64_t frame) {
    is_in_damage = false;
    FLAC__stream_decoder_flush(flac.get());
    return FLAC__stream_decoder_seek_absolute(flac.get(), frame) != 0;
  }

  std::unique_ptr<FLAC__StreamDecoder, void (*)(FLAC__StreamDecoder*)> flac{
      FLAC__stream_decoder_new(), FLAC__stream_decoder_delete};
  std::string json;
  Description description;
  std::map<int64_t, uint32_t> states;  // Each state, by the frame from which it holds
  std::span<Frame> wanted;
  int64_t wanted_first = 0;
  int64_t position = 0;
  bool is_in_damage = false;
  bool has_met_damage = false;
};

SegmentReader::SegmentReader(const fs::path& path) : decoder_(std::make_unique<Decoder>()) {
  FLAC__StreamDecoder* flac = decoder_->flac.get();
  FLAC__stream_decoder_set_metadata_ignore_all(flac);
  FLAC__stream_decoder_set_metadata_respond(flac, FLAC__METADATA_TYPE_VORBIS_COMMENT);
  if (FLAC__stream_decoder_init_file(flac, path.c_str(), Decoder::on_frame, Decoder::on_tags,
                                     Decoder::on_damage,
                                     decoder_.get()) != FLAC__STREAM_DECODER_INIT_STATUS_OK ||
      FLAC__stream_decoder_process_until_end_of_metadata(flac) == 0 || decoder_->json.empty()) {
    throw InputError("{}: it is gone, or its header is damaged", path.string());
  }
  decoder_->description = Description::parse(decoder_->json, path.string());
  decoder_->states[0] = decoder_->description.first_state;
  std::ifstream changes(states_file_of(path));
  int64_t frame = 0;
  for (uint32_t state = 0; changes >> frame >> state && changes.get() == '\n';) {
    decoder_->states[frame] = state;
  }
}

SegmentReader::~SegmentReader() = default;

const Description& SegmentReader::description() const {
  return decoder_->description;
}

void SegmentReader::read(int64_t first, std::span<Frame> frames) {
  Decoder& decoder = *decoder_;
  const int64_t end = first + std::ssize(frames);
  decoder.wanted = frames;
  decoder.wanted_first = first;
  int64_t target = first;
  while (target < end && !decoder.seek(target)) {
    target += kFlacBlockFrames - target % kFlacBlockFrames;
  }
  while (target < end && decoder.position < end && decoder.next_frame()) {
  }
  decoder.wanted = {};

  auto next = decoder.states.upper_bound(first);
  uint32_t state = std::prev(next)->second;
  for (int64_t index = first; index < end; ++index) {
    if (next != decoder.states.end() && next->first == index) {
      state = (next++)->second;
    }
    frames[index - first].state = state;
  }
}

SegmentReader::Extent SegmentReader::measure(const std::stop_token& stop) {
  Extent extent;
  FLAC__uint64 bytes = 0;
  while (!stop.stop_requested() && decoder_->next_frame()) {
    if (!decoder_->is_in_damage &&
        FLAC__stream_decoder_get_decode_position(decoder_->flac.get(), &bytes) != 0) {
      extent = {decoder_->position, static_cast<int64_t>(bytes)};
    }
  }
  extent.has_damage = decoder_->has_met_damage;
  return extent;
}

int64_t stated_frames(const fs::path& path) {
  std::ifstream file(path, std::ios::binary);
  file.seekg(kTotalOffset);
  int64_t frames = 0;
  for (const int shift : kByteShifts) {
    frames += int64_t{file.get()} << shift;
  }
  return file.good() ? frames : 0;
}

// A segment that a failure of the disk has left unfinished is mended by the next start.
bool is_damaged(const fs::path& path, const std::stop_token& stop) try {
  const SegmentReader::Extent extent = SegmentReader(path).measure(stop);
  const int64_t stated = stated_frames(path);
  const bool is_whole =
      stated == 0 ? extent.frames > 0 : extent.frames == stated && !extent.has_damage;
  return !stop.stop_requested() && (!is_whole || has_damaged_states(path));
} catch (const InputError&) {
  return fs::exists(path);
}

void finish_at(const fs::path& path, SegmentReader::Extent extent) {
  std::error_code ignored;  // After a failure the segment is measured again at the next start
  fs::resize_file(path, extent.bytes, ignored);
  std::fstream file(path, std::ios::binary | std::ios::in | std::ios::out);
  file.seekp(kTotalOffset);
  for (const int shift : kByteShifts) {
    file.put(static_cast<char>(extent.frames >> shift));
  }
}

}  // namespace sagitta::samples
