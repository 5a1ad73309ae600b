#pragma once

// What the checkpoints of `pliant run` and of Simulation::save have in common.

#include "run/scene_identity.hpp"

namespace pliant {

/// The frame of a run's first checkpoint, which holds no state. It tells which scene the folder is for.
inline constexpr int before_the_start = -1;

/// Stands before the names of the engine's arrays.
inline constexpr const char* engine_prefix = "simulation/";

/// On restoring, throws InputError if the checkpoint is of another scene.
inline void exchange_header(Archive& archive, const SceneDescription& scene, int& frame,
                            std::string_view way_out = "start a new simulation") {
  SceneIdentity(scene).exchange_state(archive, way_out);
  archive.value("frame", frame);
}

}  // namespace pliant
