#include "io/mesh_check.hpp"

#include <algorithm>
#include <cmath>

#include <stdexcept>

#include "pliant/error.hpp"

namespace pliant {

bool is_finite(const RenderMesh& mesh) {
  const auto all_finite = [](const auto& rows) {
    return std::ranges::all_of(rows, [](const auto& row) {
      return std::ranges::all_of(row, [](float value) { return std::isfinite(value); });
    });
  };
  return all_finite(mesh.positions) && all_finite(mesh.velocities) && all_finite(mesh.uvs);
}

bool is_consistent(const RenderMesh& mesh) {
  const auto has_vertices = [&](const auto& triangle) {
    return std::ranges::max(triangle) < mesh.positions.size();
  };
  return mesh.velocities.size() == mesh.positions.size() &&
         (mesh.uvs.empty() || mesh.uvs.size() == 3 * mesh.triangles.size()) &&
         (mesh.cracks.empty() ||
          (mesh.cracks.size() == mesh.triangles.size() && std::ranges::max(mesh.cracks) <= 1)) &&
         std::ranges::all_of(mesh.triangles, has_vertices);
}

void require_writable(const RenderMesh& mesh, const std::filesystem::path& file) {
  if (!is_consistent(mesh)) {
    throw std::invalid_argument("the arrays of the mesh for " + file.string() + " do not fit each other");
  }
  if (!is_finite(mesh)) throw RunError("cannot write " + file.string() + ": a value is not finite");
}

}  // namespace pliant
