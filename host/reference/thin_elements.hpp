#pragma once

// Rods and sheets by their energies alone. Forces are central differences of those.

#include "reference/member.hpp"
#include "solvers/structured/mesh.hpp"

namespace pliant::reference {

struct RodLoads {
  Vectors forces;
  std::vector<double> torques;  ///< about each segment
};

/// `places` has every vertex, and `directors` every segment. Elements with an absent vertex count for
/// nothing.
RodLoads rod_loads(const structured::Mesh& mesh, const Vectors& places, const Vectors& directors,
                   const std::vector<char>& present);

Vectors sheet_forces(const Model& party, const structured::Mesh& mesh, const Vectors& places,
                     const std::vector<char>& present);

}  // namespace pliant::reference
