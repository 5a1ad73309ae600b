#pragma once

#include <array>
#include <string_view>

namespace pliant {

enum class SolverKind { mpm, embedding };

/// As scenes, checkpoints and run.json spell them.
inline constexpr std::array<std::string_view, 2> solver_names{"mpm", "embedding"};

inline std::string_view name_of(SolverKind kind) { return solver_names.at(std::size_t(kind)); }

}  // namespace pliant
