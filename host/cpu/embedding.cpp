#include "cpu/kernels.hpp"
#include "cpu/solvers.hpp"
#include "solvers/coupled/guest_makers.hpp"
#include "solvers/embedding/solver.hpp"

namespace pliant::cpu {

std::unique_ptr<Solver> make_embedding_solver(Model model, std::string_view instruction_set) {
  return std::make_unique<embedding::EmbeddingSolver<Executor>>(std::move(model),
                                                                choose_kernels(instruction_set).set);
}

Guest<embedding::View<Executor>> make_embedding_guest(Model model,
                                                      const std::shared_ptr<Executor>& executor) {
  return std::make_unique<embedding::EmbeddingSolver<Executor>>(std::move(model), executor);
}

}  // namespace pliant::cpu
