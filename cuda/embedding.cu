#include "backends.hpp"
#include "device_executor.cuh"
#include "solvers/coupled/guest_makers.hpp"
#include "solvers/embedding/solver.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

using DeviceEmbedding = embedding::EmbeddingSolver<DeviceExecutor>;

std::unique_ptr<Solver> make_embedding_solver(Model model, const DeviceOptions& options) {
  return std::make_unique<DeviceEmbedding>(std::move(model), options);
}

Guest<embedding::View<DeviceExecutor>> make_embedding_guest(Model model,
                                                            const std::shared_ptr<DeviceExecutor>& executor) {
  return std::make_unique<DeviceEmbedding>(std::move(model), executor);
}

StageCounters embedding_counters(Solver& solver) {
  return dynamic_cast<DeviceEmbedding&>(solver).executor().counters();
}

}  // namespace pliant::PLIANT_CUDA_TARGET
