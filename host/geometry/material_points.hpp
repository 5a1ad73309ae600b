#pragma once

// Solids, sheets and strands as the material points of elastons.

#include <memory>
#include <optional>
#include <vector>

#include "geometry/strands.hpp"
#include "solvers/elastons/matter.hpp"

namespace pliant {

/// One of the three, in the world.
struct MaterialPart {
  std::optional<Shape> solid;
  std::shared_ptr<const TriangleMesh> sheet;
  std::shared_ptr<const std::vector<Polyline>> strands;
  double radius = 0;  ///< of the strands, or half the sheet's thickness
};

/// Parts that touch are linked. The result does not depend on the number of threads.
elastons::MaterialPoints material_points(const std::vector<MaterialPart>& parts, double spacing);

/// About how many that gives. It takes no time, however large the answer.
double estimate_material_points(const std::vector<MaterialPart>& parts, double spacing);

}  // namespace pliant
