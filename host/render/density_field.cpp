#include "render/density_field.hpp"

#include <cmath>

namespace pliant::render {
namespace {

constexpr double spacings_per_cell = 2;
constexpr float point_share = 1 / (spacings_per_cell * spacings_per_cell * spacings_per_cell);
constexpr double slope_on_a_face = 0.5;  ///< of the density, per cell

/// The three nodes around a coordinate along one axis.
struct Spline {
  std::int64_t first_node;
  std::array<float, 3> weights;
  std::array<float, 3> slopes;
};

Spline spline_at(double coordinate) {
  constexpr double farthest = 1e15;
  const double bounded = clamp(coordinate, -farthest, farthest);
  const double nearest = std::floor(bounded + 0.5);
  const auto offset = float(bounded - nearest);
  return {std::int64_t(nearest) - 1,
          {0.5F * square(0.5F - offset), 0.75F - square(offset), 0.5F * square(0.5F + offset)},
          {offset - 0.5F, -2 * offset, offset + 0.5F}};
}

/// The 27 nodes around a position.
struct Stencil {
  Spline x, y, z;

  explicit Stencil(const Vec3d& cell) : x(spline_at(cell.x)), y(spline_at(cell.y)), z(spline_at(cell.z)) {}

  /// Calls visit(node, i, j, k) for each node of the blocks that find(key) does not answer with null.
  template <class Find, class Visit>
  void for_each_node(const Find& find, const Visit& visit) const {
    for_each_run(x, [&](std::uint64_t block_x, int first_i, int last_i) {
      for_each_run(y, [&](std::uint64_t block_y, int first_j, int last_j) {
        for_each_run(z, [&](std::uint64_t block_z, int first_k, int last_k) {
          auto* const block = find(block_x << 42 | block_y << 21 | block_z);
          if (block == nullptr) return;
          for (int i = first_i; i < last_i; ++i) {
            for (int j = first_j; j < last_j; ++j) {
              const auto row = 16 * ((x.first_node + i) & 3) + 4 * ((y.first_node + j) & 3);
              for (int k = first_k; k < last_k; ++k) visit((*block)[row + ((z.first_node + k) & 3)], i, j, k);
            }
          }
        });
      });
    });
  }

  /// Splits a spline's nodes by block. Block coordinates wrap at 21 bits, which could only tint a far stray.
  template <class Visit>
  static void for_each_run(const Spline& spline, const Visit& visit) {
    constexpr std::uint64_t mask = (1 << 21) - 1;
    const auto block = std::uint64_t(spline.first_node >> 2);
    const int split = min(3, int(4 - (spline.first_node & 3)));
    visit(block & mask, 0, split);
    if (split < 3) visit((block + 1) & mask, split, 3);
  }
};

}  // namespace

DensityField::DensityField(std::span<const Vec3f> points, double spacing)
    : cells_per_length_(1 / (spacings_per_cell * spacing)) {
  for (const Vec3f& point : points) {
    const Stencil stencil(cells_per_length_ * cast<double>(point));
    stencil.for_each_node([&](std::uint64_t key) { return &blocks_[key]; },
                          [&](float& node, int i, int j, int k) {
                            node += point_share * stencil.x.weights[i] * stencil.y.weights[j] *
                                    stencil.z.weights[k];
                          });
  }
}

DensityField::Value DensityField::at(const Vec3d& position) const {
  const Stencil stencil(cells_per_length_ * position);
  const auto find = [&](std::uint64_t key) {
    const auto found = blocks_.find(key);
    return found == blocks_.end() ? nullptr : &found->second;
  };
  float density = 0;
  Vec3f gradient{};
  stencil.for_each_node(find, [&](float node, int i, int j, int k) {
    density += node * stencil.x.weights[i] * stencil.y.weights[j] * stencil.z.weights[k];
    gradient.x += node * stencil.x.slopes[i] * stencil.y.weights[j] * stencil.z.weights[k];
    gradient.y += node * stencil.x.weights[i] * stencil.y.slopes[j] * stencil.z.weights[k];
    gradient.z += node * stencil.x.weights[i] * stencil.y.weights[j] * stencil.z.slopes[k];
  });
  return {density, (-1 / slope_on_a_face) * cast<double>(gradient)};
}

}  // namespace pliant::render
