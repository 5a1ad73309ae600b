// The kernels of implicit steps, in SIMD registers.

#include "cpu/mpm_stencils.hpp"
#include "cpu/wide_lanes.hpp"
#include "solvers/implicit/coarse_transfer.hpp"

namespace pliant::cpu::PLIANT_INSTRUCTION_SET {

__attribute__((flatten)) void sample_bins(const MpmView& view, const TileNotes& notes, std::size_t begin,
                                          std::size_t end) {
  const FlushDenormals flush;
  Batch batches[chunk_batches];
  for (std::size_t index = begin; index < end; ++index) {
    BinStencils bin(view, notes.lines, index);
    bin.load_velocities();
    bin.for_chunks(batches, [&bin](const auto& each) {
      each([&](Batch& batch, std::size_t at, int count) { bin.locate(batch, at, count, true); });
      each([&](Batch& batch, std::size_t at, int count) {
        bin.gather(batch);
        bin.store_motion(batch, at, count);
      });
    });
  }
}

__attribute__((flatten)) void spread_bins(const MpmView& view, const TileNotes& notes, std::size_t begin,
                                          std::size_t end) {
  const FlushDenormals flush;
  const Floats cell_size(view.control.constants.cell_size);
  OpenTile tile(view.grid.layers());
  Batch batches[chunk_batches];
  for (std::size_t index = begin; index < end; ++index) {
    const BinStencils bin(view, notes.lines, index);
    bin.for_chunks(batches, [&](const auto& each) {
      each([&](Batch& batch, std::size_t at, int count) {
        bin.locate(batch, at, count, true);
        bin.load_motion(batch, at, count);
        bin.weigh(batch, at, count);
        BinStencils::prepare_scatter(
            batch, affine_deposit(batch.fraction, batch.velocity, cell_size * batch.gradient));
      });
      each([&](Batch& batch, std::size_t, int count) { BinStencils::scatter(batch, count, tile); });
    });
    bin.close(tile, false);
  }
}

PLIANT_LANES_KERNEL(LinearizePoints<Executor>);
PLIANT_LANES_KERNEL(MultiplyPoints<Executor>);
PLIANT_LANES_KERNEL(LinearizeElements<Executor>);
PLIANT_LANES_KERNEL(MultiplyElements<Executor>);
PLIANT_LANES_KERNEL(cg::Multiply<Executor, NodeProduct<Executor>>);
PLIANT_LANES_KERNEL(cg::Multiply<Executor, cg::StoredProduct<Executor>>);
PLIANT_LANES_KERNEL(MultiplyBins<Executor>);
PLIANT_LANES_KERNEL(PoseNodes<Executor>);
PLIANT_LANES_KERNEL(ProlongSolution<Executor>);

}  // namespace pliant::cpu::PLIANT_INSTRUCTION_SET
