#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <unordered_map>

#include "physics/vector.hpp"

namespace pliant::render {

/// How densely a body's points fill space, blurred over a few spacings: 1 deep inside and 0 outside. It is a
/// sparse grid that is written and read through quadratic B-splines.
class DensityField {
 public:
  DensityField(std::span<const Vec3f> points, double spacing);

  struct Value {
    double density = 0;
    /// The direction in which the density falls. Its length is about 1 on the face of a solid, and near 0
    /// around a lone point.
    Vec3d outward{};
  };

  Value at(const Vec3d& position) const;

 private:
  using Block = std::array<float, 64>;  ///< 4 × 4 × 4 nodes

  double cells_per_length_;
  std::unordered_map<std::uint64_t, Block> blocks_;
};

}  // namespace pliant::render
