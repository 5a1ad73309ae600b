#include "geometry/thick_surface.hpp"

#include <algorithm>
#include <optional>
#include <utility>

#include "geometry/volume_estimate.hpp"

namespace pliant {
namespace {

/// Of the mesh's diagonal. Probing a thinner shell is slow, and less exact than taking it for a slab.
constexpr double thinnest_probed = 5e-4;

/// The edges that only one face has, as triangles with no area.
std::vector<Triangle> find_open_edges(const TriangleMesh& mesh) {
  std::vector<std::pair<int, int>> edges;
  edges.reserve(3 * mesh.faces.size());
  for (const Face& face : mesh.faces) {
    for (int side = 0; side < 3; ++side) edges.emplace_back(std::minmax(face[side], face[(side + 1) % 3]));
  }
  std::ranges::sort(edges);
  std::vector<Triangle> open;
  for (const auto& edge : edges) {
    if (std::ranges::upper_bound(edges, edge) - std::ranges::lower_bound(edges, edge) > 1) continue;
    open.push_back(mesh.triangle({edge.first, edge.second, edge.second}));
  }
  return open;
}

/// The unit normal that all faces share, if they do.
std::optional<Vec3d> common_normal(const TriangleMesh& mesh) {
  std::optional<Vec3d> normal;
  for (const Face& face : mesh.faces) {
    const Vec3d area = area_vector(mesh.triangle(face));
    if (length(area) == 0) continue;
    if (!normal) normal = normalized(area);
    if (length(cross(*normal, area)) > 1e-4 * length(area)) return std::nullopt;
  }
  return normal;
}

}  // namespace

ThickSurface::ThickSurface(TriangleMesh mesh, double thickness)
    : mesh_(std::move(mesh)),
      faces_(mesh_.triangles()),
      open_edges_(find_open_edges(mesh_)),
      reach_(thickness / 2) {
  const double slab = area(mesh_) * thickness;
  volume_ = slab;
  if (slab == 0 || thickness < thinnest_probed * length(extent(bounds(mesh_)))) return;
  // Curvature, creases and overlaps make the volume differ from the slab's, which the estimate shows.
  const VolumeEstimate estimate = estimate_volume(*this, turned_bounds(identity<double>()));
  if (abs(slab - estimate.volume) > 3 * estimate.standard_error) volume_ = estimate.volume;
}

bool ThickSurface::contains(const Vec3d& point) const {
  const double distance = faces_.distance(point, reach_);
  return distance < reach_ && !open_edges_.reaches(point, distance * (1 + 1e-9));
}

Coverage ThickSurface::coverage(const Bounds& box) const {
  const double radius = length(extent(box)) / 2, limit = reach_ + radius;
  const double distance = faces_.distance(middle(box), limit);
  if (distance >= limit) return Coverage::outside;
  const bool inside = distance + radius < reach_ && !open_edges_.reaches(middle(box), distance + 2 * radius);
  return inside ? Coverage::inside : Coverage::partial;
}

Bounds ThickSurface::turned_bounds(const Mat3d& rotation) const {
  Bounds box = empty_bounds();
  for (const Vec3d& vertex : mesh_.vertices) box = merged(box, rotation * vertex);
  const std::optional<Vec3d> normal = common_normal(mesh_);
  const Vec3d margin = normal ? reach_ * abs(rotation * *normal) : splat(reach_);
  return {box.min - margin, box.max + margin};
}

}  // namespace pliant
