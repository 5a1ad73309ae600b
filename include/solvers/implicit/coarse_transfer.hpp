#pragma once

// Between the grid and the coarse mesh.

#include "solvers/implicit/coarse_space.hpp"

namespace pliant::mpm {

/// Poses the coarse system for the fine one's residual.
template <class Executor>
void restrict_residual(Executor& executor, const CoarseView<Executor>& coarse, const cg::View<Executor>& fine,
                       const cg::View<Executor>& system) {
  executor.for_each(coarse.grid.sources.size(), [=] PLIANT_LAMBDA(std::size_t source) {
    const Vec3i first = block_width * octant_of(std::uint32_t(source));
    Vec3f corners[tile_blocks] = {};
    for (int line = 0; line < coarse.grid.layers() * block_nodes; line += block_width) {
      const int layer = line / block_nodes, node = line % block_nodes;
      const std::size_t shares = coarse.first_share(layer, source) + node;
      if (coarse.shares[shares] + coarse.shares[shares + 1] + coarse.shares[shares + 2] +
              coarse.shares[shares + 3] ==
          0)
        continue;
      const std::size_t at_rows = fine.columns.index(coarse.first_row(layer, source) + node, cg::residual);
      Vec3f low{}, high{};
      PLIANT_UNROLL
      for (int k = 0; k < block_width; ++k) {
        const auto residual = [&](int axis) { return fine.columns.values[at_rows + axis * slice_rows + k]; };
        const Vec3f part = coarse.shares[shares + k] * Vec3f{residual(0), residual(1), residual(2)};
        low = low + (1 - coarse_place(first.z + k)) * part;
        high = high + coarse_place(first.z + k) * part;
      }
      const Vec3i at = first + node_of_block(node);
      const float x = coarse_place(at.x), y = coarse_place(at.y);
      PLIANT_UNROLL
      for (int a = 0; a < tile_blocks; ++a)
        corners[a] = corners[a] +
                     ((a & 4) != 0 ? x : 1 - x) * ((a & 2) != 0 ? y : 1 - y) * ((a & 1) != 0 ? high : low);
    }
    PLIANT_UNROLL
    for (int a = 0; a < tile_blocks; ++a) coarse.parts.store(source * tile_blocks + a, corners[a]);
  });
  executor.for_each(coarse.block_values.size(), [=] PLIANT_LAMBDA(std::size_t block) {
    Vec3f total{};
    float diagonal = 0;
    for_corners_at(coarse.grid, block, [&](std::size_t bin, std::size_t corner) {
      for (int octant = 0; octant < tile_blocks; ++octant)
        total = total + coarse.parts[(bin * tile_blocks + octant) * tile_blocks + corner];
      for (int k = 0; k < 9; k += 4)
        diagonal += coarse.matrices.number(OneLane{bin}, 81 * int(corner) + k) / 3;
    });
    system.pose(OneLane{block}, total, diagonal);
  });
}

/// Calls visit(bin, share of each lane's mass, octant) for the bins over a slice of nodes.
template <class Executor, class Lanes, class Visit>
PLIANT_INLINE void for_bins_over(const CoarseView<Executor>& coarse, const Lanes& lanes, const Visit& visit) {
  const int layer = lanes.row < coarse.grid.node_count() ? 0 : 1;
  const std::size_t block = (lanes.row - layer * coarse.grid.node_count()) / block_nodes;
  for_corners_at(coarse.grid, block, [&](std::size_t bin, std::uint32_t corner) {
    const auto share = lanes.load(
        coarse.shares, coarse.first_share(layer, bin * tile_blocks + corner) + lanes.row % block_nodes);
    if (any(share > RealOf<Lanes>(0))) visit(bin, share, octant_of(corner));
  });
}

/// Poses the fine system, with each node's mass and fine stiffness as its diagonal.
template <class Executor>
struct PoseNodes {
  CoarseView<Executor> coarse;
  cg::View<Executor> fine;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    T stiffness(1);
    for_bins_over(coarse, lanes, [&](std::size_t bin, const T& share, const Vec3i& /*octant*/) {
      stiffness = stiffness + share * T(coarse.moduli[bin].fine_stiffness());
    });
    coarse.nodes.columns.put(lanes, node_column::stiffness, stiffness);
    fine.pose(lanes, coarse.nodes.columns.vector(lanes, node_column::right_side),
              stiffness * coarse.nodes.columns.number(lanes, node_column::mass));
  }
};

/// Brings the coarse solution to the nodes' free directions.
template <class Executor>
struct ProlongSolution {
  CoarseView<Executor> coarse;
  cg::View<Executor> fine, system;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const std::size_t node = lanes.row % block_nodes;
    const Vec3<T> place{lanes.load(coarse.places, node), lanes.load(coarse.places, block_nodes + node),
                        lanes.load(coarse.places, 2 * block_nodes + node)};
    Vec3<T> total = splat(T(0));
    for_bins_over(coarse, lanes, [&](std::size_t bin, const T& share, const Vec3i& octant) {
      const Vec3<T> high = place + cast<T>(cast<float>(octant)), low = splat(T(1)) - high;
      PLIANT_UNROLL
      for (int a = 0; a < tile_blocks; ++a) {
        const T weight = share * ((a & 4) != 0 ? high.x : low.x) * ((a & 2) != 0 ? high.y : low.y) *
                         ((a & 1) != 0 ? high.z : low.z);
        total =
            total + weight * cast<T>(system.result(OneLane{coarse.grid.source_block[bin * tile_blocks + a]}));
      }
    });
    fine.correct(lanes, coarse.nodes.columns.symmetric(lanes, node_column::freedom) * total);
  }
};

}  // namespace pliant::mpm
