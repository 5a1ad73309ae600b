// A face is only ever split at its own longest edge, with ties broken by index, so the tetrahedra on its two
// sides divide it alike without knowing of each other.

#include "geometry/bisection.hpp"

#include <tuple>
#include <unordered_map>

#include "geometry/random.hpp"
#include "geometry/tet_budget.hpp"

namespace pliant {

TetMesh bisect_long_edges(const TetMesh& mesh, double longest_edge) {
  TetMesh fine{mesh.vertices};
  std::unordered_map<std::uint64_t, int> splits;
  std::mt19937_64 engine;
  const auto most = static_cast<std::size_t>(most_tets());
  for (std::vector<Tet> pending(mesh.tets.rbegin(), mesh.tets.rend()); !pending.empty();) {
    const Tet tet = pending.back();
    pending.pop_back();
    std::tuple<double, std::uint64_t, int, int> longest{};
    for (const auto& [a, b] : tet_edges) {
      const Vec3d along = fine.vertices[tet[a]] - fine.vertices[tet[b]];
      longest = std::max(longest, {dot(along, along), edge_key(tet[a], tet[b]), a, b});
    }
    const auto [squared_length, key, a, b] = longest;
    if (squared_length <= square(longest_edge)) {
      fine.tets.push_back(tet);
      if (fine.tets.size() > most) check_tet_count(static_cast<double>(fine.tets.size()), longest_edge);
      continue;
    }
    const auto [split, is_new] = splits.try_emplace(key, static_cast<int>(fine.vertices.size()));
    if (is_new) {
      // Off the middle, so that no pattern shows.
      const double share = 0.4 + 0.2 * random_in_unit_cube(engine).x;
      const Vec3d from = fine.vertices[tet[a]];
      fine.vertices.push_back(from + share * (fine.vertices[tet[b]] - from));
    }
    for (const int corner : {a, b}) pending.emplace_back(tet)[corner] = split->second;
  }
  return fine;
}

}  // namespace pliant
