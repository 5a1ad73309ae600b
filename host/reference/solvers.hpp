#pragma once

#include <memory>

#include "solvers/model.hpp"

namespace pliant::reference {

/// MPM as the textbook has it: serial, in double precision, on a map of nodes.
std::unique_ptr<Solver> make_mpm_solver(Model model);

/// Deformation embedding by brute force, with its linear systems assembled and solved to rounding.
std::unique_ptr<Solver> make_embedding_solver(Model model);

/// Shape matching with one group at a time, and every pair of particles.
std::unique_ptr<Solver> make_shape_matching_solver(Model model);

/// Any solvers side by side, with every point tested against every face, strand and particle.
std::unique_ptr<Solver> make_coupled_solver(Model model);

}  // namespace pliant::reference
