#pragma once

// Cutting bodies up, for the solvers that do not sample them with points.

#include "geometry/textured_mesh.hpp"
#include "run/fragment_body.hpp"

namespace pliant {

/// Whether a body is made of tetrahedra.
inline bool is_filled(SolverKind solver) {
  return solver == SolverKind::lagrangian || solver == SolverKind::fem || solver == SolverKind::rigid;
}

/// Each is empty for other solvers.
struct BodyParts {
  Fragments fragments;  ///< of a shape-matching body, without their tetrahedra
  TetMesh mesh;         ///< of a body that `is_filled`
  std::vector<Uv> uvs;  ///< as `boundary_uvs` gives them. Checkpoints do not keep them

  bool is_empty() const { return fragments.items.empty() && mesh.tets.empty(); }
};

/// The parts of each body. Bodies are cut side by side, and shown to `on_cut` with their indices, on any
/// thread. A filled body has no fragments there.
std::vector<BodyParts> cut_bodies(const SceneDescription& scene, const Warn& warn,
                                  const std::function<void(std::size_t, const CutShape&)>& on_cut = {});

}  // namespace pliant
