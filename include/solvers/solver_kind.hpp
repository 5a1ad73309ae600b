#pragma once

#include <array>
#include <string_view>

namespace pliant {

enum class SolverKind { mpm, embedding, shape_matching, lagrangian };

/// As scenes, checkpoints and run.json spell them.
inline constexpr std::array<std::string_view, 4> solver_names{"mpm", "embedding", "shape_matching",
                                                              "lagrangian"};

inline std::string_view name_of(SolverKind kind) { return solver_names.at(std::size_t(kind)); }

/// The solver that steps a body. Lagrangian bodies lie on the grid of MPM.
inline SolverKind stepped_by(SolverKind kind) {
  return kind == SolverKind::lagrangian ? SolverKind::mpm : kind;
}

}  // namespace pliant
