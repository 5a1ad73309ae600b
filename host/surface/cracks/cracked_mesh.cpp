#include "surface/cracks/cracked_mesh.hpp"

#include <algorithm>
#include <set>

#include "geometry/used_vertices.hpp"
#include "physics/triangle.hpp"
#include "surface/crack_edges.hpp"
#include "surface/cracks/crack_smoothing.hpp"

namespace pliant::surface {
namespace {

std::vector<int> places_in(const std::vector<int>& chosen, std::size_t count) {
  std::vector<int> places(count, -1);
  for (int place = 0; place < std::ssize(chosen); ++place) places[chosen[place]] = place;
  return places;
}

ScoredMesh smoothly_scored(const CoreMesh& body, const Bonds& bonds, double smoothing) {
  ScoredMesh scored = score_cracks(body, bonds);
  smooth_cracks(scored, body.mesh.vertices, smoothing);
  return scored;
}

void add_triangle(RenderMesh& mesh, int a, int b, int c) {
  mesh.triangles.push_back({std::uint32_t(a), std::uint32_t(b), std::uint32_t(c)});
}

/// Stitches can fold back onto each other. Such a fin has no volume, and its edges could not be divided.
void drop_fins(RenderMesh& mesh, std::size_t first_face) {
  std::multiset<Face> kept;
  for (const auto& [a, b, c] : std::span(mesh.triangles).subspan(first_face)) {
    if (!kept.extract(canonical_face({int(c), int(b), int(a)})))
      kept.insert(canonical_face({int(a), int(b), int(c)}));
  }
  mesh.triangles.resize(first_face);
  for (const auto& [a, b, c] : kept) add_triangle(mesh, a, b, c);
}

void set_used_vertices(RenderMesh& mesh, std::vector<MovingPoint> points) {
  keep_used_vertices(points, [&](const auto& visit) {
    for (auto& triangle : mesh.triangles) {
      for (std::uint32_t& corner : triangle) {
        int vertex = int(corner);
        visit(vertex);
        corner = vertex;
      }
    }
  });
  const auto floats = [](const Vec3d& value) {
    return std::array{float(value.x), float(value.y), float(value.z)};
  };
  mesh.positions.reserve(points.size());
  mesh.velocities.reserve(points.size());
  for (const auto& [position, velocity] : points) {
    mesh.positions.push_back(floats(position));
    mesh.velocities.push_back(floats(velocity));
  }
}

}  // namespace

CrackedMesh::CrackedMesh(const CoreMesh& body, const Bonds& bonds, double smoothing)
    : body_(body),
      bonds_(bonds),
      skin_(body, bonds),
      skin_index_(places_in(skin_.vertices(), body.mesh.vertices.size())),
      scored_(smoothly_scored(body, bonds, smoothing)),
      copies_(body, bonds, scored_, skin_index_) {}

std::vector<bool> CrackedMesh::turning_cores() const {
  std::vector<bool> turns(body_.particles.size());
  for (const int vertex : skin_.vertices()) turns[body_.cores[vertex]] = true;
  copies_.for_each_core([&](int core) { turns[core] = true; });
  return turns;
}

RenderMesh CrackedMesh::in_frame(int frame, const std::vector<Pose>& poses) {
  const OpenCracks open = find_open_cracks(body_, bonds_, scored_, frame);
  std::vector<int> joints;
  for (int joint = 0; joint < std::ssize(open.is_open); ++joint) {
    if (open.is_open[joint]) joints.push_back(joint);
  }
  std::vector<MovingPoint> points = skin_.move(frame, poses);
  copies_.split(joints, frame, poses, points);

  RenderMesh mesh;
  mesh.triangles.reserve(body_.skin.size() + 5 * scored_.cuts.size() + 2 * open.walls.size());
  add_skin(frame, open, mesh);
  mesh.cracks.resize(mesh.triangles.size(), 0);
  const auto stitches = std::ranges::lower_bound(open.walls, int(scored_.first_stitch));
  add_walls(frame, {open.walls.begin(), stitches}, mesh);
  const std::size_t first_stitch = mesh.triangles.size();
  add_walls(frame, {stitches, open.walls.end()}, mesh);
  drop_fins(mesh, first_stitch);
  mesh.cracks.resize(mesh.triangles.size(), 1);
  if (!body_.uvs.empty()) mesh.uvs.resize(3 * mesh.triangles.size());
  set_used_vertices(mesh, std::move(points));
  // Walls within tetrahedra never crowd an edge.
  if (!body_.stitches.empty()) divide_crowded_edges(mesh);
  return mesh;
}

void CrackedMesh::add_skin(int frame, const OpenCracks& open, RenderMesh& mesh) const {
  auto cut = scored_.cuts.begin();
  for (int face = 0; face < std::ssize(body_.skin); ++face) {
    if (cut != scored_.cuts.end() && cut->face < face) ++cut;
    const auto [a, b, c] = body_.skin[face];
    if (cut != scored_.cuts.end() && cut->face == face && open.is_open[cut->center]) {
      add_cut_face(frame, open, *cut, mesh);
    } else if (is_there(body_.cores[a], frame)) {
      add_triangle(mesh, skin_index_[a], skin_index_[b], skin_index_[c]);
      if (!body_.uvs.empty()) std::copy_n(&body_.uvs[3 * face], 3, std::back_inserter(mesh.uvs));
    }
  }
}

// A fan around the face's joint. A side that is whole is left so, and the face beyond it need not be cut.
void CrackedMesh::add_cut_face(int frame, const OpenCracks& open, const SkinCut& cut,
                               RenderMesh& mesh) const {
  const Face& corners = body_.skin[cut.face];
  const bool has_uvs = !body_.uvs.empty();
  struct Corner {
    int point;
    Uv uv;
  };
  const auto at_corner = [&](int corner) {
    return Corner{skin_index_[corners[corner]], has_uvs ? body_.uvs[3 * cut.face + corner] : Uv{}};
  };
  const auto at_joint = [&](int joint, int core) {
    return Corner{copies_.copy_of(joint, core), has_uvs ? uv_of(joint, cut.face) : Uv{}};
  };
  const auto add_blade = [&](const Corner& start, const Corner& end, int core) {
    if (!is_there(core, frame)) return;
    const Corner center = at_joint(cut.center, core);
    add_triangle(mesh, start.point, end.point, center.point);
    if (has_uvs) mesh.uvs.insert(mesh.uvs.end(), {start.uv, end.uv, center.uv});
  };
  for (int side = 0; side < 3; ++side) {
    const int next = (side + 1) % 3, joint = cut.sides[side];
    const int first = body_.cores[corners[side]], second = body_.cores[corners[next]];
    if (joint >= 0 && open.is_open[joint]) {
      add_blade(at_corner(side), at_joint(joint, first), first);
      add_blade(at_joint(joint, second), at_corner(next), second);
    } else {
      add_blade(at_corner(side), at_corner(next), first);
    }
  }
}

void CrackedMesh::add_walls(int frame, std::span<const int> walls, RenderMesh& mesh) const {
  for (const int index : walls) {
    const Wall& wall = scored_.walls[index];
    const auto copies_for = [&](int core) {
      const auto [a, b, c] = wall.joints;
      return Face{copies_.copy_of(a, core), copies_.copy_of(b, core), copies_.copy_of(c, core)};
    };
    const Face front = copies_for(wall.cores[0]), back = copies_for(wall.cores[1]);
    // At a stitch, other cores may still hold all three joints together.
    if (front == back) continue;
    if (is_there(wall.cores[0], frame)) add_triangle(mesh, front[0], front[1], front[2]);
    if (is_there(wall.cores[1], frame)) add_triangle(mesh, back[0], back[2], back[1]);
  }
}

Uv CrackedMesh::uv_of(int joint, int face) const {
  const auto [a, b, c] = body_.mesh.triangle(body_.skin[face]);
  const Vec3d weights = nearest_on_triangle(a, b, c, scored_.joints[joint].place).weights;
  return blend_uvs(&body_.uvs[3 * face], weights);
}

}  // namespace pliant::surface
