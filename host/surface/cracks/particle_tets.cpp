#include "surface/cracks/particle_tets.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <deque>
#include <memory>
#include <utility>

#include "geometry/box_delaunay.hpp"
#include "geometry/fill_lattice.hpp"
#include "geometry/fill_surface.hpp"
#include "geometry/mesh_solid.hpp"
#include "geometry/random.hpp"
#include "geometry/skin.hpp"
#include "geometry/tetgen_program.hpp"
#include "solvers/lists.hpp"
#include "surface/cracks/nearest_points.hpp"

namespace pliant::surface {
namespace {

// In spacings.
constexpr double least_depth = 0.15;    ///< more than the skin's flat faces cut off a round primitive
constexpr double corner_jitter = 0.05;  ///< so that particles on a grid leave no flat tetrahedra
constexpr double lattice_edge = 1.3;    ///< gives about one vertex per particle

/// The pieces get their volume from the skin, so the lattice need only not lose a whole part.
constexpr double lattice_volume_error = 0.1;

constexpr int no_core = -1;

/// The particles that are clear of the skin, as corners for tetrahedra.
struct InnerCorners {
  std::vector<Vec3d> places;
  std::vector<int> ids;
};

InnerCorners inner_corners(const std::vector<Vec3d>& particles, const TriangleMesh& skin, double spacing) {
  const TriangleTree tree(skin.triangles());
  std::vector<char> is_shallow(particles.size());
  tbb::parallel_for(std::size_t{0}, particles.size(), [&](std::size_t id) {
    is_shallow[id] = char(tree.reaches(particles[id], least_depth * spacing));
  });
  InnerCorners inner;
  std::mt19937_64 engine;
  for (int id = 0; id < std::ssize(particles); ++id) {
    if (is_shallow[id] != 0) continue;
    inner.places.push_back(particles[id] +
                           corner_jitter * spacing * (random_in_unit_cube(engine) - splat(0.5)));
    inner.ids.push_back(id);
  }
  return inner;
}

CoreMesh join_in_box(const TriangleMesh& skin, InnerCorners inner) {
  inner.places.insert(inner.places.end(), skin.vertices.begin(), skin.vertices.end());
  CoreMesh body;
  body.mesh = box_delaunay(bounds(skin).max, inner.places, &body.cores);
  for (int& source : body.cores)
    source = source >= 0 && source < std::ssize(inner.ids) ? inner.ids[source] : no_core;
  body.skin = boundary_faces(body.mesh);
  return body;
}

/// Throws SurfaceRefused.
CoreMesh join_within_skin(const TexturedMesh& skin, const Solid& solid, const InnerCorners& inner) {
  if (const std::string flaw = find_skin_flaw(skin.mesh); !flaw.empty()) throw SurfaceRefused(flaw);
  FilledSurface filled =
      fill_surface(skin.mesh, inner.places, [&](const Vec3d& point) { return solid.contains(point); });
  // Faces inside the solid, or turned against it, would leave the pieces open.
  const auto is_as_given = [&](const Face& face, int source) {
    return canonical_face(face) == canonical_face(skin.mesh.faces[source]);
  };
  if (filled.faces.size() != skin.mesh.faces.size() ||
      !std::ranges::equal(filled.faces, filled.sources, is_as_given))
    throw SurfaceRefused("some of its surface lies within it");

  CoreMesh body{.mesh = std::move(filled.mesh), .skin = skin.mesh.faces, .uvs = skin.uvs};
  body.cores.assign(skin.mesh.vertices.size(), no_core);
  body.cores.insert(body.cores.end(), inner.ids.begin(), inner.ids.end());
  body.cores.resize(body.mesh.vertices.size(), no_core);
  return body;
}

CoreMesh join_or_use_lattice(const TexturedMesh& skin, const InnerCorners& inner, double spacing) {
  const Bounds box = bounds(skin.mesh);
  Shape shape = placed_box({}, 2.0 * max(abs(box.min), abs(box.max)), {});
  shape.solid = std::make_shared<const MeshSolid>(skin.mesh);
  try {
    return join_within_skin(skin, *shape.solid, inner);
  } catch (const SurfaceRefused& refusal) {
    CoreMesh body{.mesh = fill_lattice(shape, lattice_edge * spacing, lattice_volume_error),
                  .remark = std::string(refusal.what()) + ", so it is filled from a lattice"};
    body.cores.assign(body.mesh.vertices.size(), no_core);
    return body;
  }
}

/// Hands each core on to the vertices that are nearest to its particle. It goes only through tetrahedra, so
/// that no vertex follows a particle across a gap.
void spread_cores(CoreMesh& body, const std::vector<Vec3d>& particles) {
  const TetMesh& mesh = body.mesh;
  std::deque<int> waiting;
  const Lists<int> tets_at(mesh.vertices.size(), [&](const auto& add) {
    for (int tet = 0; tet < std::ssize(mesh.tets); ++tet) {
      for (const int vertex : mesh.tets[tet]) {
        if (body.cores[vertex] == no_core) add(vertex, tet);
      }
    }
  });
  for (int vertex = 0; vertex < std::ssize(mesh.vertices); ++vertex) {
    if (!tets_at[vertex].empty()) waiting.push_back(vertex);
  }
  std::vector<bool> is_waiting(mesh.vertices.size(), true);
  for (; !waiting.empty(); waiting.pop_front()) {
    const int vertex = waiting.front(), before = body.cores[vertex];
    is_waiting[vertex] = false;
    const auto distance = [&](int core) {
      return core == no_core ? unlimited : length(particles[core] - mesh.vertices[vertex]);
    };
    for (const int tet : tets_at[vertex]) {
      for (const int other : mesh.tets[tet])
        body.cores[vertex] = std::ranges::min(body.cores[vertex], body.cores[other], {}, distance);
    }
    if (body.cores[vertex] == before) continue;
    for (const int tet : tets_at[vertex]) {
      for (const int other : mesh.tets[tet]) {
        if (is_waiting[other]) continue;
        is_waiting[other] = true;
        waiting.push_back(other);
      }
    }
  }
}

/// For a lattice, and for separate parts that hold no particle.
void give_nearest_cores(CoreMesh& body, const std::vector<Vec3d>& particles) {
  if (std::ranges::count(body.cores, no_core) == 0) return;
  const NearestPoints nearest(particles);
  tbb::parallel_for(std::size_t{0}, body.cores.size(), [&](std::size_t vertex) {
    if (body.cores[vertex] == no_core) body.cores[vertex] = nearest.to(body.mesh.vertices[vertex]);
  });
}

}  // namespace

CoreMesh fill_around_particles(const RestShape& shape, double spacing) {
  std::vector<Vec3d> particles = shape.points;
  for (Vec3d& particle : particles) particle = transpose(shape.axes) * (particle - shape.center);
  InnerCorners inner = inner_corners(particles, shape.skin.mesh, spacing);
  CoreMesh body = shape.is_box ? join_in_box(shape.skin.mesh, std::move(inner))
                               : join_or_use_lattice(shape.skin, inner, spacing);
  if (!body.skin.empty()) spread_cores(body, particles);
  give_nearest_cores(body, particles);
  return body;
}

}  // namespace pliant::surface
