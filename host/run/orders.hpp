#pragma once

// The leader of a team runs the scene as it would alone, and alone touches the output folder. The other ranks
// only repeat each call that it makes on its solver.

#include <memory>

#include "solvers/solver.hpp"
#include "solvers/team.hpp"

namespace pliant {

/// A solver that orders each call on the other ranks, and then makes it on `own`.
std::unique_ptr<Solver> lead(const Team& team, std::unique_ptr<Solver> own);

/// Carries those orders out, until the leader calls `dismiss`.
void follow(const Team& team, Solver& own);
void dismiss(const Team& team);

}  // namespace pliant
