#pragma once

// The keys and shapes of bodies of elastons, and the blades that cut them.

#include "scene/description.hpp"
#include "scene/table.hpp"

namespace pliant {

/// Refuses the keys of elastons on other bodies, and on these the materials and keys that they cannot honour.
void check_elaston_keys(const Table& table, const BodyDescription& body);

/// Reads the shape or the parts, and the resolution.
void read_elastons(const Table& table, const SceneDescription& scene, BodyDescription& body);

/// A collider's `cuts`.
bool read_cuts(const Table& table);

}  // namespace pliant
