#pragma once

#include <filesystem>
#include <string>

#include "io/run_record.hpp"

namespace pliant {

/// What the report says of the previews, beyond which pictures are on disk.
struct PreviewNotes {
  std::string colors;  ///< what the colours mean, or empty
  bool has_movie = false;
};

/// Throws InputError if something that Pliant did not write has the report's name.
void require_room_for_report(const std::filesystem::path& folder);

/// Writes report.html, whole or not at all, from the record, the tables as far as they can be read, and the
/// pictures in the preview folder. Throws as require_room_for_report does, and RunError if the write fails.
void write_report(const std::filesystem::path& folder, const RunRecord& record, const PreviewNotes& notes);

}  // namespace pliant
