#include "render/mesh_shading.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <tuple>
#include <utility>

namespace pliant::render {
namespace {

/// For each vertex, one that stands for all those at its place.
std::vector<std::uint32_t> representatives(const std::vector<Vec3f>& vertices) {
  const auto place_of = [&](std::uint32_t index) {
    return std::tie(vertices[index].x, vertices[index].y, vertices[index].z);
  };
  std::vector<std::uint32_t> order(vertices.size()), chosen(vertices.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, place_of);
  for (std::size_t rank = 0; rank < order.size(); ++rank) {
    const bool repeated = rank > 0 && place_of(order[rank]) == place_of(order[rank - 1]);
    chosen[order[rank]] = repeated ? chosen[order[rank - 1]] : order[rank];
  }
  return chosen;
}

Vec3d unit_or(const Vec3d& vector, const Vec3d& fallback) {
  return length(vector) > 0 ? normalized(vector) : fallback;
}

}  // namespace

MeshShading::MeshShading(std::vector<Vec3f> vertices, std::span<const Triangle> triangles,
                         double crease_cosine)
    : crease_cosine_(crease_cosine),
      vertices_(std::move(vertices)),
      triangles_(triangles.begin(), triangles.end()),
      normals_(triangles.size()),
      corners_(3 * triangles.size()),
      first_corner_(vertices_.size() + 1) {
  const std::vector<std::uint32_t> representative = representatives(vertices_);
  for (Triangle& triangle : triangles_) {
    for (std::uint32_t& vertex : triangle) {
      vertex = representative[vertex];
      ++first_corner_[vertex];
    }
  }
  // Each entry starts at the end of its group, and is counted down to the beginning.
  std::partial_sum(first_corner_.begin(), first_corner_.end(), first_corner_.begin());
  for (std::uint32_t triangle = 0; triangle < triangles_.size(); ++triangle) {
    for (int corner = 0; corner < 3; ++corner) {
      const Vec3d to_next = position(triangle, corner + 1) - position(triangle, corner);
      const Vec3d to_last = position(triangle, corner + 2) - position(triangle, corner);
      const Vec3d area = cross(to_next, to_last);
      if (corner == 0) normals_[triangle] = cast<float>(unit_or(area, {}));
      corners_[--first_corner_[triangles_[triangle][corner]]] = {
          triangle, float(std::atan2(length(area), dot(to_next, to_last)))};
    }
  }
}

MeshShading::Smoothed MeshShading::smoothed(const ShapeHit& hit, const Vec3d& direction) const {
  const Vec3d flat = dot(hit.normal, direction) > 0 ? -hit.normal : hit.normal;
  Vec3d point{};
  for (int corner = 0; corner < 3; ++corner)
    point = point + hit.weights[corner] * position(hit.element, corner);

  Vec3d blend{};
  double bulge = 0;
  for (int corner = 0; corner < 3; ++corner) {
    Vec3d total{};
    for (const Corner& other : corners_at(triangles_[hit.element][corner])) {
      const Vec3d normal = cast<double>(normals_[other.triangle]);
      const double agreement = dot(normal, flat);
      if (abs(agreement) > crease_cosine_)
        total = total + std::copysign(double(other.angle), agreement) * normal;
    }
    const Vec3d normal = unit_or(total, flat);
    blend = blend + hit.weights[corner] * normal;
    bulge += hit.weights[corner] * max(0.0, dot(position(hit.element, corner) - point, normal));
  }
  return {unit_or(blend, flat), bulge};
}

MeshShading::Side MeshShading::side_opposite(const ShapeHit& hit, int corner) const {
  const Vec3d start = position(hit.element, corner + 1);
  const Vec3d across = unit_or(cross(hit.normal, position(hit.element, corner + 2) - start), {});
  return {across, hit.weights[corner] * abs(dot(across, position(hit.element, corner) - start))};
}

bool MeshShading::is_sharp(const ShapeHit& hit, int corner) const {
  const Triangle& own = triangles_[hit.element];
  return std::ranges::none_of(corners_at(own[(corner + 1) % 3]), [&](const Corner& other) {
    return other.triangle != hit.element &&
           std::ranges::count(triangles_[other.triangle], own[(corner + 2) % 3]) > 0 &&
           abs(dot(cast<double>(normals_[other.triangle]), hit.normal)) > crease_cosine_;
  });
}

}  // namespace pliant::render
