#pragma once

// The shapes that come from files, which are relative to the scene's. `owner` is the body or the collider.

#include "geometry/textured_mesh.hpp"
#include "scene/description.hpp"
#include "scene/table.hpp"

namespace pliant {

/// A solid, or with the body's `thickness` a shell.
Shape read_mesh_body(const Table& owner, const SceneDescription& scene);
Shape read_volume_body(const Table& owner, const SceneDescription& scene);
Shape read_tets_body(const Table& owner, const SceneDescription& scene);
/// Also sets the spacing, unless the body gives one.
void read_points_body(const Table& owner, const SceneDescription& scene, BodyDescription& body);

void read_mesh_collider(const Table& owner, const SceneDescription& scene, ColliderDescription& collider);
void read_tets_collider(const Table& owner, const SceneDescription& scene, ColliderDescription& collider);
/// May add a warning to the scene.
void read_volume_collider(const Table& owner, SceneDescription& scene, ColliderDescription& collider);

std::vector<Polyline> read_strands_file(const Table& owner, const SceneDescription& scene);
TexturedMesh read_sheet_file(const Table& owner, const SceneDescription& scene);

/// The welded triangles of a mesh, in the world. Some may have no area.
TriangleMesh read_mesh_surface(const Table& owner, const SceneDescription& scene);

/// What hair grows on, in the world. A mesh faces the way that it is wound.
TriangleMesh read_scalp(const Table& owner, const SceneDescription& scene);

}  // namespace pliant
