#include "backends.hpp"
#include "device_executor.cuh"
#include "solvers/embedding/solver.hpp"

namespace pliant::PLIANT_CUDA_TARGET {

using DeviceEmbedding = embedding::EmbeddingSolver<DeviceExecutor>;

std::unique_ptr<Solver> make_embedding_solver(Model model, const DeviceOptions& options) {
  return std::make_unique<DeviceEmbedding>(std::move(model), options);
}

StageCounters embedding_counters(Solver& solver) {
  return dynamic_cast<DeviceEmbedding&>(solver).executor().counters();
}

}  // namespace pliant::PLIANT_CUDA_TARGET
