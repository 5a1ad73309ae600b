#pragma once

// The vertices, masses and structure of fem, rigid, hair and cloth bodies.

#include "run/body_parts.hpp"

namespace pliant {

/// All but its centre of mass, unless it is rigid.
void place_structure(const SceneDescription& scene, std::size_t index, const BodyParts& parts, Body& body);

/// Those of the skin, for each of `boundary_faces`; or none.
std::vector<Uv> boundary_uvs(const FilledShape& filled);

/// Without making them.
struct StructureSize {
  double vertices = 0, tets = 0, faces = 0, segments = 0;
};

StructureSize expected_structure(const BodyDescription& body);

}  // namespace pliant
