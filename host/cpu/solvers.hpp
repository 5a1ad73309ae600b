#pragma once

#include <memory>
#include <string_view>

#include "solvers/model.hpp"

namespace pliant::cpu {

// An empty instruction set means the best that the processor has.

std::unique_ptr<Solver> make_mpm_solver(Model model, std::string_view instruction_set);
std::unique_ptr<Solver> make_embedding_solver(Model model, std::string_view instruction_set);
std::unique_ptr<Solver> make_shape_matching_solver(Model model, std::string_view instruction_set);
std::unique_ptr<Solver> make_coupled_solver(Model model, std::string_view instruction_set);

}  // namespace pliant::cpu
