#include "geometry/fill_lattice.hpp"

#include <fmt/core.h>

#include "geometry/lattice.hpp"
#include "geometry/primitive_solid.hpp"
#include "geometry/solid.hpp"
#include "geometry/stuffing.hpp"
#include "geometry/tet_budget.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

constexpr double affordable_tets = 4e6;  // in the lattice, before it is cut

template <class Region>
TetMesh refine_lattice(const Region& solid, const Bounds& box, double wanted_volume, double cell,
                       double tolerated_error) {
  const auto coverage = [&](const Bounds& part) { return solid.coverage(part); };
  const auto contains = [&](const Vec3d& point) { return solid.contains(point); };
  for (double budget = 0;;) {
    TetMesh lattice = cover_with_lattice(coverage, box, cell);
    const auto count = static_cast<double>(lattice.tets.size());
    if (budget == 0) budget = min(most_tets(), max(affordable_tets, 3 * count));
    TetMesh mesh = cut_to_solid(std::move(lattice), contains);
    const double error = abs(volume(mesh) / wanted_volume - 1);
    if (error <= tolerated_error || count == 0) return mesh;
    // What is lost at curves and creases goes with the square of the cell.
    const double step = max(clamp(0.9 * sqrt(tolerated_error / error), 0.4, 0.85), std::cbrt(count / budget));
    if (step > 0.85) return mesh;
    cell *= step;
  }
}

}  // namespace

TetMesh fill_lattice(const Shape& shape, double edge_length, double tolerated_error) {
  const Bounds box = own_bounds(shape);
  const double cell = min(lattice_cell(shape, edge_length), largest(extent(box)) / 4);
  TetMesh mesh = shape.solid
                     ? refine_lattice(*shape.solid, box, volume(shape), cell, tolerated_error)
                     : refine_lattice(PrimitiveSolid(shape), box, volume(shape), cell, tolerated_error);
  if (mesh.tets.empty()) {
    throw InputError(fmt::format("the shape is too thin to be filled from a lattice of {:g} m", cell));
  }
  return mesh;
}

}  // namespace pliant
