#pragma once

// The keys and shapes of fem, rigid, hair and cloth bodies.

#include "scene/description.hpp"
#include "scene/table.hpp"

namespace pliant {

/// Refuses the materials and keys that the body's solver cannot honour, and reads those of fem and rigid.
void read_structure_keys(const Table& table, BodyDescription& body);

/// These read the shape too.
void read_hair(const Table& table, const SceneDescription& scene, BodyDescription& body);
void read_cloth(const Table& table, const SceneDescription& scene, BodyDescription& body);

}  // namespace pliant
