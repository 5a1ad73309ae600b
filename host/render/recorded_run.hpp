#pragma once

#include <array>
#include <cstddef>
#include <filesystem>
#include <vector>

#include "io/frame_formats.hpp"
#include "io/run_record.hpp"

namespace pliant::render {

using Positions = std::vector<std::array<double, 3>>;

inline Vec3d vector_of(const std::array<double, 3>& position) {
  return {position[0], position[1], position[2]};
}

/// An output folder, opened for reading. The run need not have finished.
class RecordedRun {
 public:
  /// Throws InputError if the folder is not a run, has no frame files, or lacks a collider's mesh.
  explicit RecordedRun(std::filesystem::path folder);

  const RunRecord& record() const { return record_; }

  /// The frames that are on disk for every body that has any, in rising order.
  const std::vector<int>& frames() const { return frames_; }

  Positions read_positions(std::size_t body, int frame) const;

 private:
  std::filesystem::path folder_;
  RunRecord record_;
  std::vector<const FrameFormat*> formats_;  ///< what each body is read from, or null if it has no files
  std::vector<int> frames_;
};

}  // namespace pliant::render
