#pragma once

#include <future>

#include "io/output_folder.hpp"
#include "run/engine.hpp"

namespace pliant {

/// Writes each frame on a thread of its own while the next is simulated. It holds at most one frame: if the
/// disk is the slower, the simulation waits.
class FrameWriter {
 public:
  /// Both must outlive it. `record` is touched only by calls on this object, and counts the frames on disk.
  FrameWriter(OutputFolder& output, RunRecord& record) : output_(output), record_(record) {}

  /// Copies the engine's frame, and begins to write it.
  void write(Engine& engine);

  /// Each of these throws what a write threw. `finish` waits for the write, and `check` does not.
  void finish();
  void check();

 private:
  OutputFolder& output_;
  RunRecord& record_;
  int pending_frame_ = 0;
  std::future<void> pending_;
};

/// Copies the engine's counts and times into the record.
void note_effort(Engine& engine, RunRecord& record);

}  // namespace pliant
