#include "cpu/solvers.hpp"

#include "cpu/kernels.hpp"
#include "solvers/mpm/solver.hpp"

namespace pliant::cpu {
namespace {

/// Shares the bins and blocks out among the threads.
struct MpmKernels {
  Kernels simd;

  void transfer(Executor& /*executor*/, const MpmView& view) const {
    const mpm::Clock& clock = view.control.clock[0];
    if (!clock.gather && !clock.scatter) return;
    for_ranges(view.grid.bins.size(), 2,
               [&](std::size_t begin, std::size_t end) { simd.transfer(view, begin, end); });
  }

  void update_grid(Executor& /*executor*/, const MpmView& view) const {
    if (!view.control.clock[0].scatter) return;
    for_ranges(view.grid.blocks.size(), 16,
               [&](std::size_t begin, std::size_t end) { simd.update_grid(view, begin, end); });
  }
};

}  // namespace

std::unique_ptr<Solver> make_mpm_solver(Model model, std::string_view instruction_set) {
  return std::make_unique<mpm::ExplicitSolver<Executor, MpmKernels>>(
      std::move(model), MpmKernels{choose_kernels(instruction_set)});
}

}  // namespace pliant::cpu
