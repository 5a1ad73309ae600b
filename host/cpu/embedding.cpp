#include "cpu/kernels.hpp"
#include "cpu/solvers.hpp"
#include "solvers/embedding/solver.hpp"

namespace pliant::cpu {

std::unique_ptr<Solver> make_embedding_solver(Model model, std::string_view instruction_set) {
  return std::make_unique<embedding::EmbeddingSolver<Executor>>(std::move(model),
                                                                choose_kernels(instruction_set).set);
}

}  // namespace pliant::cpu
