#pragma once

#include <memory>

#include "solvers/mpm/model.hpp"

namespace pliant::reference {

/// MPM as the textbook has it: serial, in double precision, on a map of nodes.
std::unique_ptr<Solver> make_mpm_solver(mpm::Model model);

}  // namespace pliant::reference
