#include "host/storage/samples/segment_writer.hpp"

#include <FLAC/metadata.h>
#include <FLAC/stream_encoder.h>
#include <fcntl.h>
#include <fmt/core.h>

#include <fstream>
#include <system_error>
#include <utility>

#include "host/base/descriptor.hpp"

namespace sagitta::samples {
namespace {

namespace fs = std::filesystem;

// Every decoder takes 24 bits, and the unused high bits cost nothing.
constexpr uint32_t kBits = 24;

// Level 3 uses linear prediction, without which each sample of a noisy, oversampled wave takes a
// bit more.
constexpr uint32_t kCompressionLevel = 3;

using Tags = std::unique_ptr<FLAC__StreamMetadata, void (*)(FLAC__StreamMetadata*)>;

Tags tags_of(const Description& description) {
  Tags tags(FLAC__metadata_object_new(FLAC__METADATA_TYPE_VORBIS_COMMENT),
            FLAC__metadata_object_delete);
  FLAC__StreamMetadata_VorbisComment_Entry entry{};
  if (tags == nullptr ||
      FLAC__metadata_object_vorbiscomment_entry_from_name_value_pair(
          &entry, Description::kTag, description.to_json().c_str()) == 0 ||
      FLAC__metadata_object_vorbiscomment_append_comment(tags.get(), entry, /*copy=*/0) == 0) {
    throw std::system_error(std::make_error_code(std::errc::not_enough_memory));
  }
  return tags;
}

}  // namespace

struct SegmentWriter::File {
  File(const fs::path& folder, int64_t number, const Batch& first)
      : segment{number, first.start()},
        path(folder / segment.file_name()),
        descriptor(open(path.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666)),
        error(descriptor.is_open() ? 0 : errno),
        setup(first.setup),
        is_synchronised(first.is_synchronised),
        state(state_of(first.blocks.front())),
        next(first.start()),
        tags(tags_of({*setup, is_synchronised, state})) {}

  void require(bool has_succeeded) const {
    if (!has_succeeded || error != 0) {
      throw std::system_error(error != 0 ? error : EIO, std::generic_category(), path.string());
    }
  }

  void append_to_states(std::string_view lines) {
    std::ofstream file(states_file_of(path), std::ios::app);
    require((file << lines).flush().good());
    states += lines;
  }

  // Writes are unbuffered, so that a killed process loses only the FLAC frame being encoded.
  bool write(const FLAC__byte* bytes, size_t count, uint32_t frames) {
    for (size_t done = 0; done < count && error == 0;) {
      const ssize_t written = pwrite(descriptor.get(), bytes + done, count - done, position);
      error = written < 0 && errno != EINTR ? errno : 0;
      done += std::max<ssize_t>(written, 0);
      position += std::max<ssize_t>(written, 0);
    }
    segment.frames += error == 0 ? frames : 0;
    segment.bytes = std::max<int64_t>(segment.bytes, position);
    return error == 0;
  }

  static FLAC__StreamEncoderWriteStatus on_write(const FLAC__StreamEncoder* /*encoder*/,
                                                 const FLAC__byte* bytes, size_t count,
                                                 uint32_t frames, uint32_t /*number*/, void* file) {
    return static_cast<File*>(file)->write(bytes, count, frames)
               ? FLAC__STREAM_ENCODER_WRITE_STATUS_OK
               : FLAC__STREAM_ENCODER_WRITE_STATUS_FATAL_ERROR;
  }

  static FLAC__StreamEncoderSeekStatus on_seek(const FLAC__StreamEncoder* /*encoder*/,
                                               FLAC__uint64 offset, void* file) {
    static_cast<File*>(file)->position = static_cast<off_t>(offset);
    return FLAC__STREAM_ENCODER_SEEK_STATUS_OK;
  }

  static FLAC__StreamEncoderTellStatus on_tell(const FLAC__StreamEncoder* /*encoder*/,
                                               FLAC__uint64* offset, void* file) {
    *offset = static_cast<File*>(file)->position;
    return FLAC__STREAM_ENCODER_TELL_STATUS_OK;
  }

  Segment segment;
  fs::path path;
  Descriptor descriptor;
  int error;
  off_t position = 0;
  std::string states;
  std::shared_ptr<const Setup> setup;
  bool is_synchronised;
  uint32_t state;
  Utc next;
  Tags tags;
  std::unique_ptr<FLAC__StreamEncoder, void (*)(FLAC__StreamEncoder*)> encoder{
      FLAC__stream_encoder_new(), FLAC__stream_encoder_delete};
};

SegmentWriter::SegmentWriter(const fs::path& folder, int64_t number, const Batch& first)
    : file_(std::make_unique<File>(folder, number, first)) {
  FLAC__StreamEncoder* encoder = file_->encoder.get();
  file_->require(encoder != nullptr);
  FLAC__stream_encoder_set_channels(encoder, abi::kChannels);
  FLAC__stream_encoder_set_bits_per_sample(encoder, kBits);
  FLAC__stream_encoder_set_sample_rate(encoder, kFramesPerSecond);
  FLAC__stream_encoder_set_compression_level(encoder, kCompressionLevel);
  FLAC__stream_encoder_set_blocksize(encoder, kFlacBlockFrames);
  FLAC__StreamMetadata* tags = file_->tags.get();
  FLAC__stream_encoder_set_metadata(encoder, &tags, 1);
  if (FLAC__stream_encoder_init_stream(encoder, File::on_write, File::on_seek, File::on_tell,
                                       nullptr,
                                       file_.get()) != FLAC__STREAM_ENCODER_INIT_STATUS_OK) {
    std::error_code ignored;
    fs::remove(file_->path, ignored);  // Without its header it would pass for damage
    file_->require(false);
  }
}

SegmentWriter::~SegmentWriter() = default;

bool SegmentWriter::is_continued_by(const Batch& batch) const {
  return batch.setup == file_->setup && batch.start() == file_->next &&
         batch.is_synchronised == file_->is_synchronised;
}

// The states are written first, so that no sample is ever on disk without its state.
void SegmentWriter::add(const Batch& batch) {
  std::string changes;
  for (const abi::SampleBlock& block : batch.blocks) {
    if (std::exchange(file_->state, state_of(block)) != state_of(block)) {
      changes += fmt::format("{} {}\n", (time_of(block) - file_->segment.start) / kFramePeriod,
                             file_->state);
    }
  }
  if (!changes.empty()) {
    file_->append_to_states(changes);
  }
  for (const abi::SampleBlock& block : batch.blocks) {
    file_->require(FLAC__stream_encoder_process_interleaved(file_->encoder.get(), block.samples[0],
                                                            abi::kBlockFrames) != 0);
  }
  file_->next = batch.end();
}

const Segment& SegmentWriter::written() const {
  return file_->segment;
}

void SegmentWriter::sync() const {
  file_->require(fdatasync(file_->descriptor.get()) == 0);
}

void SegmentWriter::finish() {
  if (!file_->states.empty()) {
    file_->append_to_states(last_line_of_states(file_->states));
  }
  file_->require(FLAC__stream_encoder_finish(file_->encoder.get()) != 0);
  sync();
}

}  // namespace sagitta::samples
