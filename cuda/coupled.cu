#include "backends.hpp"
#include "device_executor.cuh"
#include "solvers/coupled/members.hpp"
#include "solvers/coupled/solver.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

PLIANT_DECLARE_GUESTS(DeviceExecutor);

std::unique_ptr<Solver> make_coupled_solver(Model model, const DeviceOptions& options) {
  return std::make_unique<coupled::CoupledSolver<DeviceExecutor>>(
      std::move(model), std::make_shared<DeviceExecutor>(options), coupled::member_for<DeviceExecutor>);
}

}  // namespace pliant::PLIANT_CUDA_TARGET
