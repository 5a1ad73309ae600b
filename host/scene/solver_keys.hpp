#pragma once

// What depends on a body's `solver`.

#include "scene/description.hpp"
#include "scene/table.hpp"

namespace pliant {

/// What to blame for a body's solver: that key, or else its table.
const Value& solver_key(const Table& table);

/// The solver that a body's table names.
SolverKind read_solver(const Value& body);

/// Reads the keys that only some solvers take, and refuses what this one cannot honour. The body has its
/// solver, its material and its spacing.
void read_solver_keys(const Table& table, const SceneDescription& scene, BodyDescription& body);

/// Refuses keys that the bodies' solvers cannot honour in each other's company, or without it.
void check_together(const Value& source, const SceneDescription& scene);

/// Once the body has its shape and its emitter.
void read_cracks(const Table& table, BodyDescription& body);

}  // namespace pliant
