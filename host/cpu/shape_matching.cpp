#include "cpu/kernels.hpp"
#include "cpu/solvers.hpp"
#include "solvers/coupled/guest_makers.hpp"
#include "solvers/shape_matching/solver.hpp"

namespace pliant::cpu {

std::unique_ptr<Solver> make_shape_matching_solver(Model model, std::string_view instruction_set) {
  return std::make_unique<shape_matching::MatchingSolver<Executor>>(std::move(model),
                                                                    choose_kernels(instruction_set).set);
}

Guest<shape_matching::View<Executor>> make_shape_matching_guest(Model model,
                                                                const std::shared_ptr<Executor>& executor) {
  return std::make_unique<shape_matching::MatchingSolver<Executor>>(std::move(model), executor);
}

}  // namespace pliant::cpu
