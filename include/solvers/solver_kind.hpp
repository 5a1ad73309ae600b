#pragma once

#include <array>
#include <string_view>

namespace pliant {

/// No body is `coupled`: that is the solver that steps several others side by side.
enum class SolverKind {
  mpm,
  embedding,
  shape_matching,
  lagrangian,
  fem,
  rigid,
  hair,
  cloth,
  elastons,
  coupled
};

/// As scenes, checkpoints and run.json spell them.
inline constexpr std::array<std::string_view, 9> solver_names{
    "mpm", "embedding", "shape_matching", "lagrangian", "fem", "rigid", "hair", "cloth", "elastons"};

inline std::string_view name_of(SolverKind kind) {
  return kind == SolverKind::coupled ? "coupled" : solver_names.at(std::size_t(kind));
}

/// The solver that steps a body. Lagrangian bodies lie on the grid of MPM.
inline SolverKind stepped_by(SolverKind kind) {
  return kind == SolverKind::lagrangian ? SolverKind::mpm : kind;
}

/// Whether its points are the vertices of faces or strands.
inline bool is_structured(SolverKind kind) {
  return kind == SolverKind::fem || kind == SolverKind::rigid || kind == SolverKind::hair ||
         kind == SolverKind::cloth;
}

/// Whether it leaves colliders, grips and its own surface to the coupled solver, which it then needs even
/// when alone.
inline bool is_always_coupled(SolverKind kind) { return is_structured(kind) || kind == SolverKind::elastons; }

}  // namespace pliant
