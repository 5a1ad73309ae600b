#pragma once

// Cutting bodies up, for the solvers that do not sample them with points.

#include "run/fragment_body.hpp"

namespace pliant {

/// Each is empty for other solvers.
struct BodyParts {
  Fragments fragments;  ///< of a shape-matching body, without their tetrahedra
  TetMesh mesh;         ///< of a Lagrangian body

  bool is_empty() const { return fragments.items.empty() && mesh.tets.empty(); }
};

/// The parts of each body. Bodies are cut side by side, and shown to `on_cut` with their indices, on any
/// thread. A Lagrangian body has no fragments there.
std::vector<BodyParts> cut_bodies(const SceneDescription& scene, const Warn& warn,
                                  const std::function<void(std::size_t, const CutShape&)>& on_cut = {});

}  // namespace pliant
