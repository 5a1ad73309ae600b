#pragma once

#include <filesystem>
#include <functional>
#include <optional>

#include "io/run_record.hpp"
#include "pliant/simulation.hpp"
#include "solvers/team.hpp"

namespace pliant {

extern const char* const version;

struct RunOptions {
  std::filesystem::path folder;
  bool overwrite = false;
  bool resume = false;
  double checkpoint_seconds = 300;               ///< from the end of one to the start of the next
  std::function<void(const std::string&)> note;  ///< may be empty
  std::optional<std::size_t> most_whole_points;  ///< in place of the constant in frame_writer.hpp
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
                    const std::function<bool(const RunProgress&)>& keep_going = {}, const Team& team = {});

/// What the other ranks of a team call, while its leader calls `run_scene`. A rank that throws leaves the
/// rest waiting, so its caller must end them.
void help_to_run(const Scene& scene, const SimulationOptions& options, const Team& team);

}  // namespace pliant
