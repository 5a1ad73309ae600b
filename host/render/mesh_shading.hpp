#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "render/shape_set.hpp"

namespace pliant::render {

/// Shades triangles as the surface that they stand for: smooth where they meet at a shallow angle, and flat
/// across sharp edges. It relies neither on their winding nor on their sharing vertices.
class MeshShading {
 public:
  /// Triangles whose planes differ by more than 35° meet in a sharp edge, unless the caller says otherwise.
  static constexpr double usual_crease_cosine = 0.819;

  MeshShading(std::vector<Vec3f> vertices, std::span<const Triangle> triangles,
              double crease_cosine = usual_crease_cosine);

  const std::vector<Vec3f>& vertices() const { return vertices_; }

  struct Smoothed {
    Vec3d normal;  ///< on the side that the ray came from
    double bulge;  ///< about how far the smooth surface lies above the triangle, m
  };
  Smoothed smoothed(const ShapeHit& hit, const Vec3d& direction) const;

  /// A side of the triangle that was hit.
  struct Side {
    Vec3d across;  ///< of unit length, in the triangle's plane and square to the side
    double gap;    ///< from the hit, m
  };
  Side side_opposite(const ShapeHit& hit, int corner) const;

  /// Whether the surface ends or folds sharply at the side opposite a corner.
  bool is_sharp(const ShapeHit& hit, int corner) const;

 private:
  struct Corner {
    std::uint32_t triangle;
    float angle;
  };

  Vec3d position(std::size_t triangle, int corner) const {
    return cast<double>(vertices_[triangles_[triangle][corner % 3]]);
  }
  std::span<const Corner> corners_at(std::uint32_t vertex) const {
    return std::span(corners_).subspan(first_corner_[vertex],
                                       first_corner_[vertex + 1] - first_corner_[vertex]);
  }

  double crease_cosine_;
  std::vector<Vec3f> vertices_;
  std::vector<Triangle> triangles_;        ///< of vertices that coincide, they all name the same one
  std::vector<Vec3f> normals_;             ///< for each triangle; zero if it has no area
  std::vector<Corner> corners_;            ///< grouped by vertex
  std::vector<std::size_t> first_corner_;  ///< for each vertex, and one more for the end
};

}  // namespace pliant::render
