#pragma once

// Between the grid and the coarse mesh.

#include "solvers/implicit/coarse_space.hpp"

namespace pliant::mpm {

/// What the residual of one block gives the corners of one bin. The four nodes of a line are kept apart until
/// the end, so that a compiler can put them in one register.
template <class Executor>
PLIANT_INLINE void restrict_source(const CoarseView<Executor>& coarse, const cg::View<Executor>& fine,
                                   std::size_t source) {
  const Vec3i first = block_width * octant_of(std::uint32_t(source));
  float sums[3][4][block_width] = {};  // by axis, corner in x and y, and node in z
  for (int plane = 0; plane < coarse.grid.layers() * block_width; ++plane) {
    const int layer = plane / block_width, i = plane % block_width;
    const std::size_t shares = coarse.first_share(layer, source) + i * slice_rows;
    const std::size_t rows =
        fine.columns.index(coarse.first_row(layer, source) + i * slice_rows, cg::residual);
    float share[slice_rows];
    float total = 0;
    for (std::size_t k = 0; k < slice_rows; ++k) share[k] = coarse.shares[shares + k];
    PLIANT_UNROLL
    for (int k = 0; k < block_width; ++k) total += (share[k] + share[4 + k]) + (share[8 + k] + share[12 + k]);
    if (total == 0) continue;
    const float x = coarse_place(first.x + i);
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) {
      float low[block_width] = {}, high[block_width] = {};
      PLIANT_UNROLL
      for (int j = 0; j < block_width; ++j) {
        const float y = coarse_place(first.y + j);
        for (int k = 0; k < block_width; ++k) {
          const float part = share[4 * j + k] * fine.columns.values[rows + axis * slice_rows + 4 * j + k];
          low[k] += (1 - y) * part;
          high[k] += y * part;
        }
      }
      for (int k = 0; k < block_width; ++k) {
        sums[axis][0][k] += (1 - x) * low[k];
        sums[axis][1][k] += (1 - x) * high[k];
        sums[axis][2][k] += x * low[k];
        sums[axis][3][k] += x * high[k];
      }
    }
  }
  PLIANT_UNROLL
  for (int pair = 0; pair < 4; ++pair) {
    Vec3f all{}, high{};
    PLIANT_UNROLL
    for (int k = 0; k < block_width; ++k) {
      const Vec3f line{sums[0][pair][k], sums[1][pair][k], sums[2][pair][k]};
      all = all + line;
      high = high + coarse_place(first.z + k) * line;
    }
    coarse.parts.store(source * tile_blocks + 2 * pair, all - high);
    coarse.parts.store(source * tile_blocks + 2 * pair + 1, high);
  }
}

/// Poses the coarse system for the fine one's residual.
template <class Executor>
void restrict_residual(Executor& executor, const CoarseView<Executor>& coarse, const cg::View<Executor>& fine,
                       const cg::View<Executor>& system) {
  executor.for_each(coarse.grid.sources.size(),
                    [=] PLIANT_LAMBDA(std::size_t source) { restrict_source(coarse, fine, source); });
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

/// Puts each bin's eight corners of the solution side by side in `parts`.
template <class Executor>
void list_corners(Executor& executor, const CoarseView<Executor>& coarse, const cg::View<Executor>& system) {
  executor.for_each(coarse.grid.sources.size(), [=] PLIANT_LAMBDA(std::size_t source) {
    coarse.parts.store(source, system.result(OneLane{coarse.grid.source_block[source]}));
  });
}

/// Brings the coarse solution to the nodes' free directions.
template <class Executor>
struct ProlongSolution {
  CoarseView<Executor> coarse;
  cg::View<Executor> fine;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    const std::size_t node = lanes.row % block_nodes;
    const Vec3<T> place{lanes.load(coarse.places, node), lanes.load(coarse.places, block_nodes + node),
                        lanes.load(coarse.places, 2 * block_nodes + node)};
    Vec3<T> total = splat(T(0));
    for_bins_over(coarse, lanes, [&](std::size_t bin, const T& share, const Vec3i& octant) {
      const Vec3<T> at = place + cast<T>(cast<float>(octant));
      const auto along_z = [&](int first) {
        const Vec3f low = coarse.parts[bin * tile_blocks + first],
                    high = coarse.parts[bin * tile_blocks + first + 1];
        return cast<T>(low) + at.z * cast<T>(high - low);
      };
      const auto between = [](const Vec3<T>& low, const Vec3<T>& high, const T& t) {
        return low + t * (high - low);
      };
      total = total + share * between(between(along_z(0), along_z(2), at.y),
                                      between(along_z(4), along_z(6), at.y), at.x);
    });
    fine.correct(lanes, coarse.nodes.columns.symmetric(lanes, node_column::freedom) * total);
  }
};

}  // namespace pliant::mpm
