#include "cpu/solvers.hpp"

#include "cpu/kernels.hpp"
#include "solvers/coupled/guest_makers.hpp"
#include "solvers/mpm/solver.hpp"

namespace pliant::cpu {
namespace {

struct NoteStorage {
  std::vector<TileLines> lines;
  std::vector<std::uint32_t> written;  ///< zero between steps

  TileNotes notes_for(const MpmView& view) {
    lines.resize(view.grid.bins.size() * view.grid.layers());
    written.resize(view.grid.blocks.size());
    // Grips pin their nodes after the transfer, and an implicit step has an update of its own.
    const bool must_wait = view.grid.pins.size() > 0 || view.control.constants.implicit;
    return {lines.data(), must_wait ? nullptr : written.data()};
  }
};

/// Shares the bins and blocks out among the threads.
struct MpmKernels {
  Kernels simd;
  /// Copies share it.
  std::shared_ptr<NoteStorage> storage = std::make_shared<NoteStorage>();

  void transfer(Executor& /*executor*/, const MpmView& view) const {
    const mpm::Clock& clock = view.control.clock[0];
    if (clock.gather || clock.scatter) on_bins(simd.transfer, view);
  }

  void update_grid(Executor& /*executor*/, const MpmView& view) const {
    if (view.control.clock[0].scatter) on_blocks(simd.update_grid, view);
  }

  void sample(Executor& /*executor*/, const MpmView& view) const { on_bins(simd.sample, view); }
  void spread(Executor& /*executor*/, const MpmView& view) const { on_bins(simd.spread, view); }
  void collect(Executor& /*executor*/, const MpmView& view) const { on_blocks(simd.collect, view); }

  void on_bins(MpmKernel* kernel, const MpmView& view) const { run(kernel, view, view.grid.bins.size(), 2); }
  void on_blocks(MpmKernel* kernel, const MpmView& view) const {
    run(kernel, view, view.grid.blocks.size(), 64);
  }

  void run(MpmKernel* kernel, const MpmView& view, std::size_t count, std::size_t grain) const {
    const TileNotes notes = storage->notes_for(view);
    for_ranges(count, grain, [&](std::size_t begin, std::size_t end) { kernel(view, notes, begin, end); });
  }
};

Kernels kernels_of(InstructionSet set) {
  const std::vector<Kernels> all = available_kernels();
  return *std::ranges::find(all, set, &Kernels::set);
}

}  // namespace

std::unique_ptr<Solver> make_mpm_solver(Model model, std::string_view instruction_set) {
  const Kernels simd = choose_kernels(instruction_set);
  return std::make_unique<mpm::GridSolver<Executor, MpmKernels>>(std::move(model), MpmKernels{simd},
                                                                 simd.set);
}

Guest<mpm::StepView<Executor>> make_mpm_guest(Model model, const std::shared_ptr<Executor>& executor) {
  return std::make_unique<mpm::GridSolver<Executor, MpmKernels>>(
      std::move(model), MpmKernels{kernels_of(executor->instruction_set())}, executor);
}

}  // namespace pliant::cpu
