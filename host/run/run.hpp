#pragma once

#include <filesystem>
#include <functional>

#include "io/run_record.hpp"
#include "pliant/simulation.hpp"

namespace pliant {

extern const char* const version;

struct RunOptions {
  std::filesystem::path folder;
  bool overwrite = false;
  bool resume = false;
  double checkpoint_seconds = 300;               ///< from the end of one to the start of the next
  std::function<void(const std::string&)> note;  ///< may be empty
};

struct RunProgress {
  int frame;        ///< the last one finished
  double fraction;  ///< of the simulated time
  std::uint64_t particle_steps;
};

/// Simulates a scene into an output folder, and returns its record. If `keep_going` says no, a checkpoint is
/// written and the status is "interrupted". If the run fails, the record on disk says why, the finished
/// frames and the checkpoints stay, and the error is thrown on.
RunRecord run_scene(const Scene& scene, const SimulationOptions& options, const RunOptions& run_options,
                    const std::function<bool(const RunProgress&)>& keep_going = {});

}  // namespace pliant
