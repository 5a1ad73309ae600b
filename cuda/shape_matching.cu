#include "backends.hpp"
#include "device_executor.cuh"
#include "solvers/shape_matching/solver.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

using DeviceMatching = shape_matching::MatchingSolver<DeviceExecutor>;

std::unique_ptr<Solver> make_shape_matching_solver(Model model, const DeviceOptions& options) {
  return std::make_unique<DeviceMatching>(std::move(model), options);
}

StageCounters shape_matching_counters(Solver& solver) {
  return dynamic_cast<DeviceMatching&>(solver).executor().counters();
}

}  // namespace pliant::PLIANT_CUDA_TARGET
