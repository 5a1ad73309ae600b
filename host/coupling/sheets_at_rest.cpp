#include "coupling/sheet_edges.hpp"
#include "solvers/structured/mesh.hpp"

namespace pliant::structured {

void add_sheet(const Body& body, Mesh& mesh) {
  const std::vector<Vec3d>& at = body.positions;
  const std::uint32_t first = mesh.first_vertices.back(), index = std::uint32_t(mesh.bodies.size() - 1);
  const double thickness = 2 * body.structure->radius, nu = body.material.poisson_ratio;
  const double plate_modulus = body.material.youngs_modulus / (1 - nu * nu);

  for (const auto& [a, b, c] : body.structure->faces) {
    const Vec3d e = at[b] - at[a], f = at[c] - at[a];
    const double base = length(e), foot = dot(e, f) / base, height = length(cross(e, f)) / base;
    const double stiffness = plate_modulus * thickness * base * height / 2;
    mesh.triangles.push_back(
        {{first + a, first + b, first + c},
         index,
         {1 / base, -foot / (base * height), 1 / height, stiffness * (1 - nu) / 2, stiffness * nu}});
  }

  const std::vector<coupled::EdgeUse> uses = coupled::edge_uses(body.structure->faces);
  for (std::size_t k = 1; k < uses.size(); ++k) {
    if (!uses[k].is_same_edge(uses[k - 1])) continue;
    const int a = uses[k].low, b = uses[k].high, c = uses[k - 1].opposite, d = uses[k].opposite;
    const Vec3d edge = at[b] - at[a], left = cross(edge, at[c] - at[a]), right = cross(at[d] - at[a], edge);
    // Bent into a cylinder along the edge, the sheet then holds the energy of a plate.
    const double stiffness =
        plate_modulus * std::pow(thickness, 3) / 12 * 2 * dot(edge, edge) / (length(left) + length(right));
    mesh.creases.push_back({{first + a, first + b, first + c, first + d},
                            index,
                            {stiffness, dot(normalized(left), normalized(right)),
                             dot(cross(normalized(left), normalized(right)), normalized(edge)),
                             min(length(left), length(right)) / 10}});
  }
}

}  // namespace pliant::structured
