#pragma once

#include <string>

#include "run/backend.hpp"
#include "scene/description.hpp"
#include "solvers/team.hpp"

namespace pliant {

/// The most that a run holds at once, in bytes, while its bodies are compact.
struct MemoryNeed {
  double host = 0;
  double device = 0;  ///< zero unless the back end has memory of its own
};

/// From the bodies' volumes, without sampling them.
MemoryNeed estimate_memory(const SceneDescription& scene, Backend backend);

/// What this process can still get: the least that the system, its control group and its limits allow.
double available_host_memory();

/// Throws InputError, naming the largest body, if the scene, or this rank's share of it, cannot fit.
void check_memory(const SceneDescription& scene, Backend backend, int device, const Team& team = {});

/// "1.5 GB".
std::string format_bytes(double bytes);

}  // namespace pliant
