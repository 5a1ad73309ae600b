#pragma once

// Tells the files that Pliant left in a folder from the user's own.

#include <filesystem>
#include <vector>

#include "io/run_record.hpp"

namespace pliant {

struct FolderContents {
  /// What an earlier run left, in an order in which it can be removed: each folder follows its files, and
  /// the files that name the bodies come last, so a removal that is cut short can be taken up again.
  std::vector<std::filesystem::path> results;
  /// The user's own files and links, under names that the next run would write to.
  std::vector<std::filesystem::path> obstacles;
};

/// Looks only at run.json and the tables, which is quick however long the earlier run was.
FolderContents survey_top_files(const std::filesystem::path& folder);

/// Looks through a folder in which `next` is about to be written, without following symbolic links. A frame
/// counts as a result only if it has a frame's name, carries Pliant's signature, and lies in the folder of a
/// body of the earlier run or the next, or in that of a collider's mesh.
FolderContents survey_folder(const std::filesystem::path& folder, const RunRecord& next);

/// What of the same run's files lies after a frame, or is unfinished, and what is in the way of the rest of
/// it.
FolderContents survey_after(const std::filesystem::path& folder, const RunRecord& run, int frame);

/// The highest number of a body's frame file among the results, or -1.
int last_frame_among(const std::filesystem::path& folder, const FolderContents& contents);

/// Removes the results, leaving each folder that holds anything else. Throws InputError.
void remove_results(const FolderContents& contents);

}  // namespace pliant
