#include "backends.hpp"
#include "device_executor.cuh"
#include "solvers/coupled/guest_makers.hpp"
#include "solvers/shape_matching/solver.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

using DeviceMatching = shape_matching::MatchingSolver<DeviceExecutor>;

std::unique_ptr<Solver> make_shape_matching_solver(Model model, const DeviceOptions& options) {
  return std::make_unique<DeviceMatching>(std::move(model), options);
}

Guest<shape_matching::View<DeviceExecutor>> make_shape_matching_guest(
    Model model, const std::shared_ptr<DeviceExecutor>& executor) {
  return std::make_unique<DeviceMatching>(std::move(model), executor);
}

StageCounters shape_matching_counters(Solver& solver) {
  return dynamic_cast<DeviceMatching&>(solver).executor().counters();
}

}  // namespace pliant::PLIANT_CUDA_TARGET
