#pragma once

// The preconditioner of an implicit step: a diagonal for what varies from node to node, plus a solve on the
// coarse mesh for what is smooth.

#include "solvers/implicit/coarse_transfer.hpp"

namespace pliant::mpm {

template <class Executor>
class Preconditioner {
 public:
  explicit Preconditioner(Executor& executor) : executor_(executor) {
    std::vector<float> places(3 * block_nodes);
    for (int k = 0; k < 3 * block_nodes; ++k)
      places[k] = coarse_place(node_of_block(k % block_nodes)[k / block_nodes]);
    upload_all(executor, places_, places);
  }

  /// Once the nodes have their masses, and before the tiles are used again.
  void start(const GridView<Executor>& grid, const NodeRows<Executor>& nodes) {
    const std::size_t bins = grid.bins.size(), bin_rows = whole_slices(bins);
    shares_.reset(grid.tiles.size());
    moduli_.reset(bins);
    moments_.reset(bin_moments * bins);
    matrices_.reset(9 * 64 * bin_rows);
    corner_blocks_.reset(tile_blocks * bin_rows);
    corner_values_.reset(tile_blocks * bin_rows);
    parts_.reset(tile_blocks * grid.sources.size());
    block_values_.reset(whole_slices(grid.blocks.size()));
    system_.resize(block_values_.size());
    view_ = {grid,
             nodes,
             shares_.span(),
             places_.span(),
             moduli_.span(),
             moments_.span(),
             {matrices_.span()},
             corner_blocks_.span(),
             corner_values_.span(),
             parts_.span(),
             block_values_.span()};
    share_masses(executor_, view_);
  }

  /// Takes on the tangents and the fixed directions of the last iterate.
  void update(const Tangents<Executor>& tangents, bool with_coarse_mesh) {
    measure_moduli(executor_, view_, tangents);
    if (!with_coarse_mesh) return;
    measure_moments(executor_, view_);
    assemble_elements(executor_, view_);
  }

  /// Poses the nodes' right sides.
  void pose(const cg::View<Executor>& fine) {
    executor_.for_lanes(view_.nodes.rows(), PoseNodes<Executor>{view_, fine});
    correct(fine);
  }

  /// After each change of the fine residual, if that system takes a correction.
  void correct(const cg::View<Executor>& fine) {
    if (fine.correction.size() == 0) return;
    const cg::View<Executor> system = system_.view();
    restrict_residual(executor_, view_, fine, system);
    // A solve that ends early still gives a direction that helps.
    system_.solve(executor_, cg::StoredProduct<Executor>{view_.block_values}, cg::Start::from_zero, [&] {
      executor_.for_lanes(view_.bin_rows(), MultiplyBins<Executor>{view_, system.direction});
      sum_coarse_product(executor_, view_);
    });
    list_corners(executor_, view_, system);
    executor_.for_lanes(view_.nodes.rows(), ProlongSolution<Executor>{view_, fine});
  }

 private:
  static constexpr double coarse_tolerance = 0.02;

  Executor& executor_;
  CoarseView<Executor> view_{};
  BufferOf<Executor, float> shares_, places_, moments_, matrices_;
  BufferOf<Executor, BinModuli> moduli_;
  BufferOf<Executor, std::uint32_t> corner_blocks_;
  BufferOf<Executor, Vec4f> corner_values_, block_values_;
  BufferOf<Executor, Vec3f> parts_;
  cg::Solver<Executor> system_{executor_, 0, coarse_tolerance};
};

}  // namespace pliant::mpm
