#pragma once

#include <memory>
#include <string_view>

#include "solvers/mpm/model.hpp"

namespace pliant::cpu {

/// An empty instruction set means the best that the processor has.
std::unique_ptr<Solver> make_mpm_solver(mpm::Model model, std::string_view instruction_set);

}  // namespace pliant::cpu
