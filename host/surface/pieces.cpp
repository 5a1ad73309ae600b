#include "surface/pieces.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "geometry/disjoint_sets.hpp"

namespace pliant::surface {
namespace {

/// A connected part of a mesh.
struct Shell {
  std::vector<Quad> quads;
  Vec3d anchor{};  ///< one of its vertices
  Vec3d low{}, high{};
  double volume = 0;  ///< negative for a bubble
  bool kept = true;
};

/// The sum of term(a, b, c) over a shell's triangles, with corners measured from `origin`.
template <class Term>
double sum_over(const QuadMesh& mesh, const Shell& shell, const Vec3d& origin, const Term& term) {
  double total = 0;
  for (const Quad& quad : shell.quads) {
    const auto corner = [&](int index) { return mesh.vertices[quad[index]] - origin; };
    total += term(corner(0), corner(1), corner(2)) + term(corner(0), corner(2), corner(3));
  }
  return total;
}

double cone_volume(const Vec3d& a, const Vec3d& b, const Vec3d& c) { return dot(a, cross(b, c)) / 6; }

/// By Van Oosterom and Strackee's formula.
double solid_angle(const Vec3d& a, const Vec3d& b, const Vec3d& c) {
  const double la = length(a), lb = length(b), lc = length(c);
  return 2 * std::atan2(dot(a, cross(b, c)), la * lb * lc + dot(a, b) * lc + dot(b, c) * la + dot(c, a) * lb);
}

bool encloses(const QuadMesh& mesh, const Shell& outer, const Shell& inner) {
  return smallest(inner.low - outer.low) > 0 && smallest(outer.high - inner.high) > 0 &&
         std::abs(sum_over(mesh, outer, inner.anchor, solid_angle)) > 2 * std::numbers::pi;
}

double low_x(const Shell& shell) { return shell.low.x; }

/// In order of low_x.
std::vector<Shell> shells_of(const QuadMesh& mesh, double voxel_volume) {
  DisjointSets sets(mesh.vertices.size());
  for (const Quad& quad : mesh.quads) {
    for (const std::uint32_t vertex : quad) sets.join(static_cast<int>(quad[0]), static_cast<int>(vertex));
  }
  std::vector<Shell> shells;
  std::vector<int> shell_of_set(mesh.vertices.size(), -1);
  for (const Quad& quad : mesh.quads) {
    int& index = shell_of_set[sets.find(static_cast<int>(quad[0]))];
    if (index < 0) {
      index = static_cast<int>(shells.size());
      const Vec3d& anchor = mesh.vertices[quad[0]];
      shells.push_back({{}, anchor, anchor, anchor});
    }
    Shell& shell = shells[index];
    shell.quads.push_back(quad);
    for (const std::uint32_t vertex : quad) {
      shell.low = min(shell.low, mesh.vertices[vertex]);
      shell.high = max(shell.high, mesh.vertices[vertex]);
    }
  }
  for (Shell& shell : shells) shell.volume = voxel_volume * sum_over(mesh, shell, shell.anchor, cone_volume);
  std::ranges::stable_sort(shells, {}, low_x);
  return shells;
}

QuadMesh kept_part(const QuadMesh& mesh, const std::vector<Shell>& shells) {
  constexpr auto unused = ~std::uint32_t{0};
  QuadMesh kept;
  std::vector<std::uint32_t> renumbered(mesh.vertices.size(), unused);
  for (const Shell& shell : shells) {
    if (!shell.kept) continue;
    for (Quad quad : shell.quads) {
      for (std::uint32_t& vertex : quad) {
        if (renumbered[vertex] == unused) {
          renumbered[vertex] = static_cast<std::uint32_t>(kept.vertices.size());
          kept.vertices.push_back(mesh.vertices[vertex]);
        }
        vertex = renumbered[vertex];
      }
      kept.quads.push_back(quad);
    }
  }
  return kept;
}

}  // namespace

Tally remove_small_pieces(QuadMesh& mesh, double voxel_volume, double min_piece, double min_bubble) {
  std::vector<Shell> shells = shells_of(mesh, voxel_volume);
  Tally tally;
  for (auto shell = shells.begin(); shell != shells.end(); ++shell) {
    if (!shell->kept) continue;
    const bool is_bubble = shell->volume < 0;
    if (std::abs(shell->volume) >= (is_bubble ? std::max(min_piece, min_bubble) : min_piece)) {
      tally.volume += shell->volume;
      continue;
    }
    shell->kept = false;
    double volume = shell->volume;
    for (auto inner = shell + 1; inner != shells.end() && inner->low.x < shell->high.x; ++inner) {
      if (!inner->kept || !encloses(mesh, *shell, *inner)) continue;
      inner->kept = false;
      volume += inner->volume;
    }
    ++(is_bubble ? tally.filled_bubbles : tally.dropped_pieces);
    (is_bubble ? tally.filled_volume : tally.dropped_volume) += std::abs(volume);
  }
  mesh = kept_part(mesh, shells);
  return tally;
}

}  // namespace pliant::surface
