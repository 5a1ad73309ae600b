#pragma once

#include <future>

#include "io/output_folder.hpp"
#include "run/engine.hpp"

namespace pliant {

/// Whether the scene's solver, formats and attributes allow a frame to be read and written a piece at a time.
bool can_write_in_pieces(const SceneDescription& scene);

/// Where the host's memory is what limits a run, a frame of more points than this goes in pieces.
inline constexpr std::size_t most_whole_points = std::size_t(1) << 21;

/// Writes each frame on a thread of its own while the next is simulated. It holds at most one frame: if the
/// disk is the slower, the simulation waits.
class FrameWriter {
 public:
  /// Both must outlive it. `record` is touched only by calls on this object, and counts the frames on disk.
  /// A frame of more than `most_whole` points is never copied, so the simulation waits while it is written.
  FrameWriter(OutputFolder& output, RunRecord& record, std::size_t most_whole)
      : output_(output), record_(record), most_whole_(most_whole) {}

  /// Copies the engine's frame, and begins to write it.
  void write(Engine& engine);

  /// Each of these throws what a write threw. `finish` waits for the write, and `check` does not.
  void finish();
  void check();

 private:
  void write_in_pieces(Engine& engine, std::size_t body);

  OutputFolder& output_;
  RunRecord& record_;
  std::size_t most_whole_;
  int pending_frame_ = 0;
  std::future<void> pending_;
};

/// Copies the engine's counts and times into the record.
void note_effort(Engine& engine, RunRecord& record);

}  // namespace pliant
