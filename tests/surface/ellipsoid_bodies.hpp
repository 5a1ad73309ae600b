#pragma once

// Made-up frames of an elastons body. Lengths are given in spacings.

#include <cmath>

#include "physics/matrix.hpp"
#include "pliant/frame.hpp"

namespace pliant::test {

struct EllipsoidBody {
  static constexpr double spacing = 0.01;

  /// A parallelepiped whose edges are the columns of `sides`.
  void add_piece(const Vec3d& center, const Mat3d& sides) {
    frame.positions.push_back({spacing * center.x, spacing * center.y, spacing * center.z});
    frame.velocities.emplace_back();
    frame.ids.push_back(static_cast<std::int32_t>(frame.ids.size()));
    for (int entry = 0; entry < 9; ++entry)
      frame.attributes[0].values.push_back(
          float(spacing * std::sqrt(5.0 / 12) * sides(entry / 3, entry % 3)));
  }

  /// Such pieces side by side.
  void add_lattice(const Vec3d& center, const Mat3d& sides, const Vec3i& counts) {
    for (int index = 0; index < counts.x * counts.y * counts.z; ++index) {
      const Vec3i cell{index % counts.x, index / counts.x % counts.y, index / (counts.x * counts.y)};
      add_piece(center + sides * (0.5 * cast<double>(2 * cell + splat(1) - counts)), sides);
    }
  }

  /// `length` pieces along a circle about the z axis through `center`, from its top towards +x, in each of
  /// `rows` rows. A piece is `thickness` across the circle and `width` along z.
  void add_arc(const Vec3d& center, double radius, int length, double thickness, double width, int rows = 1) {
    for (int step = 0; step < length; ++step) {
      const double angle = (step + 0.5) / radius;
      const Vec3d outward{std::sin(angle), std::cos(angle), 0};
      add_lattice(center + radius * outward, {{outward.y, -outward.x, 0}, thickness * outward, {0, 0, width}},
                  {1, 1, rows});
    }
  }

  /// The side of the square that has the second moments of a disc.
  static double side_for(double radius) { return std::sqrt(3.0) * radius; }

  BodyFrame frame{.attributes = {{"ellipsoid", 9, {}}}};
};

}  // namespace pliant::test
