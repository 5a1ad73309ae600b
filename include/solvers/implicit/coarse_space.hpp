#pragma once

// The coarse half of the preconditioner. A product carries news only two cells, so with a diagonal alone the
// iterations would grow with the step, and an implicit step would cost as much as the explicit ones it
// replaces.
//
// The sparse grid is already a mesh of hexahedra four cells wide: a bin is an element, and the centres of the
// eight blocks of its tile are its corners. On that mesh the step is solved for a linear isotropic material,
// with each bin's mean moduli. A node takes the mean of its bins' trilinear fields, by the mass that each
// gave it, which reproduces any affine motion up to the fringe of the material.

#include "solvers/implicit/forces.hpp"
#include "solvers/implicit/nodes.hpp"

namespace pliant::mpm {

/// The functions of one coordinate of which a coarse element's integrals are made, with N₀ = 1 - x and N₁ =
/// x.
enum Factor : int { low_low, low_high, high_high, low_alone, high_alone, neither, factor_count };

/// A bin's mass times each product of three factors; and for each entry of I - S, of three of the first
/// three.
inline constexpr int mass_moments = factor_count * factor_count * factor_count, fixed_moments = 27;
inline constexpr int bin_moments = mass_moments + 6 * fixed_moments;

/// The share of a node's stiffest mode that stands for all those which the coarse mesh cannot show.
inline constexpr float fine_stiffness_share = 0.3f;

/// Moduli times Δt² / (ρ Δx²).
struct BinModuli {
  float mu, lambda;

  PLIANT_INLINE float fine_stiffness() const { return fine_stiffness_share * (lambda + 2 * mu); }
};

template <class Executor>
struct CoarseView {
  GridView<Executor> grid;
  NodeRows<Executor> nodes;
  SpanOf<Executor, float> shares;  ///< per layer, source and node: of the node's mass that came from that bin
  SpanOf<Executor, float> places;  ///< of a block's nodes in an element, as all x, all y and all z
  SpanOf<Executor, BinModuli> moduli;
  SpanOf<Executor, float> moments;
  Columns<SpanOf<Executor, float>, 9 * 64> matrices;  ///< a row per bin
  /// Corner a of a bin has the index a × rows + bin in these two.
  SpanOf<Executor, std::uint32_t> corner_blocks;
  SpanOf<Executor, Vec4f> corner_values;
  SpanOf<Executor, Vec3f> parts;         ///< per source and corner
  SpanOf<Executor, Vec4f> block_values;  ///< of a product

  PLIANT_INLINE std::size_t bin_rows() const { return corner_blocks.size() / tile_blocks; }
  PLIANT_INLINE std::size_t first_share(int layer, std::size_t source) const {
    return (layer * grid.sources.size() + source) * block_nodes;
  }
  PLIANT_INLINE std::size_t first_row(int layer, std::size_t source) const {
    return layer * grid.node_count() + std::size_t(grid.source_block[source]) * block_nodes;
  }
};

/// Where a tile's node is in its element, along one axis.
PLIANT_INLINE float coarse_place(int node) { return (float(node) - 1.5f) / block_width; }

/// While the tiles still hold the scattered mass.
template <class Executor>
void share_masses(Executor& executor, const CoarseView<Executor>& coarse) {
  executor.for_each(coarse.shares.size() / block_width, [=] PLIANT_LAMBDA(std::size_t run) {
    const std::size_t first = run * block_width, index = first / block_nodes;
    const int layer = index < coarse.grid.sources.size() ? 0 : 1, node = int(first % block_nodes);
    const auto source = std::uint32_t(index - layer * coarse.grid.sources.size());
    const std::size_t tile = layer * coarse.grid.tile_layer_size() + source_node(source, node_of_block(node));
    for (int k = 0; k < block_width; ++k) {
      const float mass = coarse.nodes.mass(coarse.first_row(layer, source) + node + k);
      coarse.shares.store(first + k, mass > 0 ? coarse.grid.tiles[tile + k].mass / mass : 0);
    }
  });
}

/// From the tangents, so that material which flows or has failed counts as soft.
template <class Executor>
void measure_moduli(Executor& executor, const CoarseView<Executor>& coarse,
                    const Tangents<Executor>& tangents) {
  executor.for_each(coarse.moduli.size(), [=] PLIANT_LAMBDA(std::size_t index) {
    const std::uint32_t begin = coarse.grid.bins[index].begin, end = coarse.grid.bins[index].end;
    float shear = 0, bulk = 0;
    for (std::uint32_t i = begin; i < end; ++i) {
      shear += tangents.columns.number(OneLane{i}, mean_shear_column);
      bulk += tangents.columns.number(OneLane{i}, mean_bulk_column);
    }
    const float scale = 1 / float(end - begin);
    coarse.moduli.store(index, {scale * shear, scale * (bulk - (2.0f / 3) * shear)});
  });
}

/// Adds weight(node) times the first three factors on each axis, for the nodes of one octant of a tile.
template <class Weight>
PLIANT_INLINE void add_moments(const Vec3i& octant, const Weight& weight, Vec3<Mat3f>& moments) {
  const auto factors = [](int node) {
    const float x = coarse_place(node);
    return Vec3f{(1 - x) * (1 - x), (1 - x) * x, x * x};
  };
  for (int i = 0; i < block_width; ++i) {
    Mat3f plane{};
    for (int j = 0; j < block_width; ++j) {
      Vec3f row{};
      PLIANT_UNROLL
      for (int k = 0; k < block_width; ++k)
        row = row + weight(block_index({i, j, k})) * factors(block_width * octant.z + k);
      plane = plane + outer(row, factors(block_width * octant.y + j));
    }
    const Vec3f f = factors(block_width * octant.x + i);
    moments = {moments.x + f.x * plane, moments.y + f.y * plane, moments.z + f.z * plane};
  }
}

/// All the factors of one axis from the first three, which are stored at a stride.
template <class Span>
PLIANT_INLINE void extend_factors(const Span& moments, std::size_t first, int stride) {
  const float low = moments[first] + moments[first + stride];
  const float high = moments[first + stride] + moments[first + 2 * stride];
  moments.store(first + low_alone * stride, low);
  moments.store(first + high_alone * stride, high);
  moments.store(first + neither * stride, low + high);
}

template <class Executor>
void measure_moments(Executor& executor, const CoarseView<Executor>& coarse) {
  executor.for_each(7 * coarse.moduli.size(), [=] PLIANT_LAMBDA(std::size_t job) {
    const std::size_t bin = job / 7;
    const int entry = int(job % 7) - 1;  // of I - S, or -1 for the mass
    Vec3<Mat3f> moments{};
    for (int part = 0; part < tile_blocks * coarse.grid.layers(); ++part) {
      const auto source = std::uint32_t(bin * tile_blocks + part % tile_blocks);
      const std::size_t shares = coarse.first_share(part / tile_blocks, source);
      const std::size_t rows = coarse.first_row(part / tile_blocks, source);
      if (entry >= 0 && coarse.nodes.fixed_blocks[rows / block_nodes] == 0) continue;
      const auto weight = [&](int node) {
        const float mass = coarse.shares[shares + node] * coarse.nodes.mass(rows + node);
        if (entry < 0) return mass;
        return mass * (float(entry < 3) -
                       coarse.nodes.columns.number(OneLane{rows + node}, node_column::freedom + entry));
      };
      add_moments(octant_of(source), weight, moments);
    }

    const int side = entry < 0 ? factor_count : 3;
    const std::size_t first = bin * bin_moments + (entry < 0 ? 0 : mass_moments + entry * fixed_moments);
    PLIANT_UNROLL
    for (int k = 0; k < 27; ++k)
      coarse.moments.store(first + (k / 9 * side + k / 3 % 3) * side + k % 3,
                           moments[k / 9](k % 3, k / 3 % 3));
    if (entry >= 0) return;
    for (int k = 0; k < 3 * 3; ++k) extend_factors(coarse.moments, first + (k / 3 * side + k % 3) * side, 1);
    for (int k = 0; k < 3 * side; ++k)
      extend_factors(coarse.moments, first + k / side * side * side + k % side, side);
    for (int k = 0; k < side * side; ++k) extend_factors(coarse.moments, first + k, side * side);
  });
}

/// The mass, the stiffness, and a spring on each fixed direction as stiff as the material around it.
template <class Executor>
void assemble_elements(Executor& executor, const CoarseView<Executor>& coarse) {
  executor.for_each(64 * coarse.bin_rows(), [=] PLIANT_LAMBDA(std::size_t job) {
    const std::size_t bin = job % coarse.bin_rows();
    const auto pair = std::uint32_t(job / coarse.bin_rows());
    const bool is_spare = bin >= coarse.moduli.size();
    if (pair < tile_blocks) {
      coarse.corner_blocks.store(job, is_spare ? 0 : coarse.grid.source_block[bin * tile_blocks + pair]);
    }
    if (is_spare) return coarse.matrices.put(OneLane{bin}, 9 * int(pair), Mat3f{});

    // Of the mass times N_a, differentiated along k, times N_b, differentiated along l; 3 is no axis.
    const Vec3i a = octant_of(pair / 8), b = octant_of(pair);
    const auto integral = [&](int k, int l) {
      int index = 0;
      float sign = 1;
      PLIANT_UNROLL
      for (int axis = 0; axis < 3; ++axis) {
        const int factor = axis == k   ? (axis == l ? neither : low_alone + b[axis])
                           : axis == l ? low_alone + a[axis]
                                       : a[axis] + b[axis];
        index = index * factor_count + factor;
        if (axis == k) sign *= float(2 * a[axis] - 1) / block_width;
        if (axis == l) sign *= float(2 * b[axis] - 1) / block_width;
      }
      return sign * coarse.moments[bin * bin_moments + index];
    };
    Mat3f slopes;
    PLIANT_UNROLL
    for (int k = 0; k < 9; ++k) slopes(k / 3, k % 3) = integral(k / 3, k % 3);
    const auto fixed = [&](int entry) {
      return coarse.moments[bin * bin_moments + mass_moments + entry * fixed_moments + stencil_index(a + b)];
    };
    const BinModuli m = coarse.moduli[bin];
    coarse.matrices.put(OneLane{bin}, 9 * int(pair),
                        diagonal(splat(integral(3, 3) + m.mu * trace(slopes))) + m.lambda * slopes +
                            m.mu * transpose(slopes) +
                            m.fine_stiffness() * full(Sym3<float>{fixed(0), fixed(1), fixed(2), fixed(3),
                                                                  fixed(4), fixed(5)}));
  });
}

template <class Executor>
struct MultiplyBins {
  static constexpr std::size_t slices_per_task = 16;

  CoarseView<Executor> coarse;
  SpanOf<Executor, Vec4f> vectors;

  template <class Lanes, class T = RealOf<Lanes>>
  PLIANT_INLINE void operator()(const Lanes& lanes) const {
    Vec3<T> corners[tile_blocks];
    PLIANT_UNROLL
    for (int b = 0; b < tile_blocks; ++b)
      corners[b] = lanes.gather(vectors, coarse.corner_blocks, b * coarse.bin_rows() + lanes.row).xyz;
    for (int a = 0; a < tile_blocks; ++a) {
      Vec3<T> total = splat(T(0));
      PLIANT_UNROLL
      for (int b = 0; b < tile_blocks; ++b)
        total = total + coarse.matrices.matrix(lanes, 9 * (8 * a + b)) * corners[b];
      lanes.store(coarse.corner_values, a * coarse.bin_rows() + lanes.row, Vec4<T>{total, T(0)});
    }
  }
};

/// Calls visit(bin, corner) for the elements at a block, of which a spare row has none.
template <class Executor, class Visit>
PLIANT_INLINE void for_corners_at(const GridView<Executor>& grid, std::size_t block, const Visit& visit) {
  if (block >= grid.blocks.size()) return;
  for (std::uint32_t entry = grid.blocks[block].begin, end = grid.blocks[block].end; entry < end; ++entry)
    visit(grid.sources[entry] / tile_blocks, grid.sources[entry] % tile_blocks);
}

template <class Executor>
void sum_coarse_product(Executor& executor, const CoarseView<Executor>& coarse) {
  executor.for_each(coarse.block_values.size(), [=] PLIANT_LAMBDA(std::size_t block) {
    Vec3f total{};
    for_corners_at(coarse.grid, block, [&](std::size_t bin, std::size_t corner) {
      total = total + coarse.corner_values[corner * coarse.bin_rows() + bin].xyz;
    });
    coarse.block_values.store(block, {total, 0});
  });
}

}  // namespace pliant::mpm
