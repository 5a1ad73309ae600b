#pragma once

// What depends on a body's `solver`.

#include "scene/description.hpp"
#include "scene/table.hpp"

namespace pliant {

/// The solver that a body's table names.
SolverKind read_solver(const Value& body);

/// Reads the keys that only some solvers take, and refuses what this one cannot honour. The body has its
/// solver, its material and its spacing.
void read_solver_keys(const Table& table, const SceneDescription& scene, BodyDescription& body);

/// Refuses attributes that the bodies' solver does not have, and adds those that it always writes.
void settle_attributes(const Value* output, SceneDescription& scene);

/// Once the body has its shape and its emitter.
void read_cracks(const Table& table, BodyDescription& body);

}  // namespace pliant
