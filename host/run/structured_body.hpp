#pragma once

// The vertices, masses and structure of fem, rigid, hair and cloth bodies.

#include "run/body_parts.hpp"
#include "run/seeding.hpp"

namespace pliant {

/// All but its centre of mass, unless it is rigid.
void place_structure(const SceneDescription& scene, std::size_t index, const BodyParts& parts, Body& body);

/// Of the vertices of hair or cloth, those that start well inside something. Roots do not count.
double covered_thin_share(const Body& body, const SeedFilter& filter);

/// A vertex that lies in a mesh collider's surface is on neither side of it. This moves a body that was
/// placed so by a fiftieth of a cell, if that frees it: towards its own centre, or else upward or along an
/// axis.
void lift_off_colliders(const SceneDescription& scene, const SeedFilter& filter, Body& body);

/// Those of the skin, for each of `boundary_faces`; or none.
std::vector<Uv> boundary_uvs(const FilledShape& filled);

/// Without making them.
struct StructureSize {
  double vertices = 0, tets = 0, faces = 0, segments = 0;
};

StructureSize expected_structure(const BodyDescription& body);

}  // namespace pliant
