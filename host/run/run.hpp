#pragma once

#include <filesystem>
#include <functional>

#include "io/run_record.hpp"
#include "pliant/simulation.hpp"

namespace pliant {

extern const char* const version;

struct RunProgress {
  int frame;        ///< the last one finished
  double fraction;  ///< of the simulated time
  std::uint64_t particle_steps;
};

/// Simulates a scene into an output folder, and returns its record. If `keep_going` says no, the status is
/// "interrupted". If the run fails, the record on disk says why, the finished frames stay, and the error is
/// thrown on.
RunRecord run_scene(const Scene& scene, const SimulationOptions& options, const std::filesystem::path& folder,
                    bool overwrite, const std::function<bool(const RunProgress&)>& keep_going = {});

}  // namespace pliant
