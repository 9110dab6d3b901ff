#pragma once

#include <filesystem>

#include "host/formats/recording/recording.hpp"

namespace sagitta::recording {

constexpr std::string_view kFormatChoices =
    "COMTRADE (.cfg, .dat, .cff), a table of numbers in a text file, either in a .zip, PQDIF "
    "(.pqd), WAV, sampled values in .pcap or .pcapng, or raw samples with --raw";

enum class SourceFamily : uint8_t { kFile, kSampledValues, kRawSamples };

// Throws an InputError if an option is given that only another family can follow.
void refuse_foreign_options(const std::string& origin, const ReadOptions& options,
                            SourceFamily family);

// Judges by the extension, in any letter case. A file with an unknown one is a recording if it
// holds a table of numbers or captured packets. The options for raw samples make one of any file.
bool is_recording(const std::filesystem::path& path, const ReadOptions& options = {});

// The members by which the recordings in an archive are opened, in the order of their parts.
std::vector<std::filesystem::path> recordings_in_zip(const std::filesystem::path& path);

// Either file of a COMTRADE pair will do, and any file of PSCAD's output.
Recording open_recording(const std::filesystem::path& path, const ReadOptions& options = {});

}  // namespace sagitta::recording
