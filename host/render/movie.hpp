#pragma once

#include <filesystem>

#include "io/run_record.hpp"

namespace pliant {

/// Joins all the pictures in a run's preview folder into an H.264 movie beside them, which appears whole or
/// not at all. Returns false if there is no ffmpeg on PATH. Throws RunError, with ffmpeg's message if it
/// fails, and InputError if there is no picture or one cannot be read.
bool make_movie(const std::filesystem::path& folder, const RunRecord& record);

/// Whether a file that Pliant did not write has the movie's name. Ask before making one.
bool has_foreign_movie(const std::filesystem::path& folder);

}  // namespace pliant
