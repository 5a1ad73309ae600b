#pragma once

// stage.usda, which plays every body's USD frames and surfaces as value clips.

#include <filesystem>

#include "io/run_record.hpp"

namespace pliant {

/// Throws InputError if a body's name cannot be used in a stage, or a file that is not Pliant's has the
/// stage's name.
void check_usd_stage(const std::filesystem::path& folder, const RunRecord& record);

bool has_own_usd_stage(const std::filesystem::path& folder);

/// Replaces the stage, whole or not at all, with one for the frames and surfaces that exist up to
/// `record.frames`. Throws RunError, or InputError for a body's name.
void rewrite_usd_stage(const std::filesystem::path& folder, const RunRecord& record);

/// The same, for calling after every frame. A stage must list each file, because USD's name templates need a
/// dot before the number. So while the status is "running", a stage that lacks under 1% of the frames is left
/// as it is, which keeps the mean cost of a call independent of the run's length.
void write_usd_stage(const std::filesystem::path& folder, const RunRecord& record);

}  // namespace pliant
