#pragma once

#include <array>
#include <string_view>

namespace pliant {

enum class SolverKind { mpm, embedding, shape_matching };

/// As scenes, checkpoints and run.json spell them.
inline constexpr std::array<std::string_view, 3> solver_names{"mpm", "embedding", "shape_matching"};

inline std::string_view name_of(SolverKind kind) { return solver_names.at(std::size_t(kind)); }

}  // namespace pliant
