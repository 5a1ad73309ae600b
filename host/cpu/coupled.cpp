#include "cpu/kernels.hpp"
#include "cpu/solvers.hpp"
#include "solvers/coupled/members.hpp"
#include "solvers/coupled/solver.hpp"

namespace pliant::cpu {

PLIANT_DECLARE_GUESTS(Executor);

std::unique_ptr<Solver> make_coupled_solver(Model model, std::string_view instruction_set) {
  return std::make_unique<coupled::CoupledSolver<Executor>>(
      std::move(model), std::make_shared<Executor>(choose_kernels(instruction_set).set),
      coupled::member_for<Executor>);
}

}  // namespace pliant::cpu
