#include "backends.hpp"
#include "mpm_implicit.cuh"
#include "solvers/coupled/guest_makers.hpp"
#include "solvers/mpm/solver.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

struct MpmKernels {
  void transfer(DeviceExecutor& executor, const MpmView& view) const {
    executor.launch(view.grid.layers() > 1 ? transfer_kernel<2> : transfer_kernel<1>, view.grid.bins.size(),
                    transfer_threads, view);
  }

  void update_grid(DeviceExecutor& executor, const MpmView& view) const {
    executor.launch(grid_kernel, (view.grid.node_count() - 1) / grid_threads + 1, grid_threads, view);
  }

  void sample(DeviceExecutor& executor, const MpmView& view) const { sample_grid(executor, view); }

  void spread(DeviceExecutor& executor, const MpmView& view) const {
    executor.launch(view.grid.layers() > 1 ? spread_kernel<2> : spread_kernel<1>, view.grid.bins.size(),
                    transfer_threads, view);
  }

  void collect(DeviceExecutor& executor, const MpmView& view) const { collect_tiles(executor, view.grid); }
};

using MpmSolver = mpm::GridSolver<DeviceExecutor, MpmKernels>;

std::unique_ptr<Solver> make_mpm_solver(Model model, const DeviceOptions& options) {
  return std::make_unique<MpmSolver>(std::move(model), MpmKernels{}, options);
}

Guest<mpm::StepView<DeviceExecutor>> make_mpm_guest(Model model,
                                                    const std::shared_ptr<DeviceExecutor>& executor) {
  return std::make_unique<MpmSolver>(std::move(model), MpmKernels{}, executor);
}

StageCounters mpm_counters(Solver& solver) { return dynamic_cast<MpmSolver&>(solver).executor().counters(); }

}  // namespace pliant::PLIANT_CUDA_TARGET
