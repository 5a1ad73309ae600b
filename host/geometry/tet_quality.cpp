#include "geometry/tet_quality.hpp"

#include <algorithm>

#include "geometry/bounds.hpp"
#include "physics/matrix.hpp"

namespace pliant {
namespace {

constexpr double round_enough = 0.22;
constexpr int rounding_sweeps = 4;

/// Stops early once it is below `least`.
double worst_roundness(const TetMesh& mesh, const std::vector<int>& star, double least = -1) {
  double worst = 1;
  for (const int tet : star) {
    worst = min(worst, roundness(mesh, mesh.tets[tet]));
    if (worst < least) break;
  }
  return worst;
}

/// A pattern search away from the worst tetrahedron's far face, straight or at a slant.
void round_out_star(TetMesh& mesh, int vertex, std::vector<int>& star) {
  Vec3d& place = mesh.vertices[vertex];
  double best = worst_roundness(mesh, star);
  for (double share = 0.12; share > 0.02 && best < round_enough;) {
    std::ranges::iter_swap(star.begin(), std::ranges::min_element(star, {}, [&mesh](int tet) {
                             return roundness(mesh, mesh.tets[tet]);
                           }));
    const Tet& worst = mesh.tets[star.front()];
    const Vec3d area =
        area_vector(mesh.triangle(face_of(worst, int(std::ranges::find(worst, vertex) - worst.begin()))));
    const Mat3d frame = frame_around(-normalized(area));
    const Vec3d start = place;
    const double stride = share * length(mesh.center_of(worst) - start) * 2;
    bool gained = false;
    for (const Vec3d& way :
         {frame.y, frame.y + frame.x, frame.y - frame.x, frame.y + frame.z, frame.y - frame.z}) {
      place = start + stride * way;
      const double found = worst_roundness(mesh, star, best);
      gained = found > 1.02 * best;
      if (!gained) continue;
      best = found;
      break;
    }
    if (gained) continue;
    place = start;
    share /= 2;
  }
}

}  // namespace

void round_out_slivers(TetMesh& mesh) {
  std::vector<std::vector<int>> stars(mesh.vertices.size());
  for (int tet = 0; tet < std::ssize(mesh.tets); ++tet) {
    for (const int vertex : mesh.tets[tet]) stars[vertex].push_back(tet);
  }
  for (const Face& face : boundary_faces(mesh)) {
    for (const int vertex : face) stars[vertex].clear();
  }
  for (int sweep = 0; sweep < rounding_sweeps; ++sweep) {
    for (int vertex = 0; vertex < std::ssize(stars); ++vertex) round_out_star(mesh, vertex, stars[vertex]);
  }
}

void order_tets_by_place(TetMesh& mesh) {
  Bounds box = empty_bounds();
  for (const Vec3d& vertex : mesh.vertices) box = merged(box, vertex);
  // Boxes of about 200 tetrahedra, row by row.
  const double side =
      max(std::cbrt(200 * volume(mesh) / double(mesh.tets.size())), 1e-6 * largest(extent(box)));
  std::vector<std::pair<std::array<int, 3>, Tet>> placed;
  placed.reserve(mesh.tets.size());
  for (const Tet& tet : mesh.tets) {
    const Vec3i cell = cast<int>((1 / side) * (mesh.center_of(tet) - box.min));
    placed.push_back({{cell.x, cell.y, cell.z}, tet});
  }
  std::ranges::sort(placed);
  std::ranges::transform(placed, mesh.tets.begin(), [](const auto& each) { return each.second; });
}

}  // namespace pliant
