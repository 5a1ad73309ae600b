// Isosurface stuffing (Labelle and Shewchuk 2007). Their bounds hold only for an exact lattice, so here a
// vertex moves to the surface only if its tetrahedra stay sound, and quadrilaterals are split at their lowest
// vertex (Dompierre, Labbé, Vallet and Camarero 1999), on which neighbours agree.

#include "geometry/stuffing.hpp"

#include <tbb/parallel_for.h>

#include <algorithm>
#include <utility>

namespace pliant {
namespace {

constexpr double snapping_share = 0.3;  // of an edge: a crossing that near an end draws the vertex to it
constexpr double least_snapped_roundness = 0.1;
constexpr double least_cut_share = 0.02;

class Stuffer {
 public:
  Stuffer(TetMesh lattice, const std::function<bool(const Vec3d&)>& contains)
      : mesh_(std::move(lattice)), contains_(contains), sides_(mesh_.vertices.size()) {}

  TetMesh run() {
    tbb::parallel_for(std::size_t{0}, sides_.size(), [&](std::size_t vertex) {
      sides_[vertex] = contains_(mesh_.vertices[vertex]) ? in : out;
    });
    find_crossings();
    snap_vertices();
    for (const Tet& tet : std::exchange(mesh_.tets, {})) clip(tet);
    drop_unused_vertices(mesh_);
    return std::move(mesh_);
  }

 private:
  enum Side : std::uint8_t { in, on, out };

  struct Crossing {
    std::uint64_t key;
    int inner, outer;
    double share = 0;  ///< of the way from the inner vertex
    int vertex = -1;   ///< once one is made there
  };

  Vec3d along(const Crossing& crossing, double share) const {
    const Vec3d& from = mesh_.vertices[crossing.inner];
    return from + share * (mesh_.vertices[crossing.outer] - from);
  }

  void find_crossings() {
    for (const Tet& tet : mesh_.tets) {
      for (auto [a, b] : tet_edges) {
        if (sides_[tet[a]] == sides_[tet[b]]) continue;
        if (sides_[tet[a]] == out) std::swap(a, b);
        crossings_.push_back({edge_key(tet[a], tet[b]), tet[a], tet[b]});
      }
    }
    std::ranges::sort(crossings_, {}, &Crossing::key);
    const auto same = [](const Crossing& a, const Crossing& b) { return a.key == b.key; };
    crossings_.erase(std::unique(crossings_.begin(), crossings_.end(), same), crossings_.end());
    tbb::parallel_for(std::size_t{0}, crossings_.size(), [&](std::size_t index) {
      Crossing& crossing = crossings_[index];
      crossing.share = 0.5;
      for (int halving = 2; halving < 12; ++halving) {
        crossing.share += (contains_(along(crossing, crossing.share)) ? 1.0 : -1.0) / (1 << halving);
      }
    });
  }

  /// The nearest crossings first. A crossing is void once either of its ends has moved.
  void snap_vertices() {
    const auto nearness = [](const Crossing* crossing) { return min(crossing->share, 1 - crossing->share); };
    const auto near_end = [](const Crossing* crossing) {
      return crossing->share < 0.5 ? crossing->inner : crossing->outer;
    };
    std::vector<const Crossing*> near;
    std::vector<bool> may_move(sides_.size());
    for (const Crossing& crossing : crossings_) {
      if (nearness(&crossing) >= snapping_share) continue;
      near.push_back(&crossing);
      may_move[near_end(&crossing)] = true;
    }
    std::ranges::stable_sort(near, {}, nearness);
    std::vector<std::vector<int>> stars(sides_.size());
    for (int tet = 0; tet < std::ssize(mesh_.tets); ++tet) {
      for (const int vertex : mesh_.tets[tet]) {
        if (may_move[vertex]) stars[vertex].push_back(tet);
      }
    }

    for (const Crossing* crossing : near) {
      if (sides_[crossing->inner] == on || sides_[crossing->outer] == on) continue;
      const int vertex = near_end(crossing);
      const Vec3d before = std::exchange(mesh_.vertices[vertex], along(*crossing, crossing->share));
      const auto is_sound = [&](int tet) {
        return roundness(mesh_, mesh_.tets[tet]) > least_snapped_roundness;
      };
      if (std::ranges::all_of(stars[vertex], is_sound)) {
        sides_[vertex] = on;
      } else {
        mesh_.vertices[vertex] = before;
      }
    }
  }

  /// Where the edge from an inner vertex leaves the solid, or its end if it does not.
  int reach(int inner, int other) {
    if (sides_[other] != out) return other;
    Crossing& crossing = *std::ranges::lower_bound(crossings_, edge_key(inner, other), {}, &Crossing::key);
    if (crossing.vertex < 0) {
      crossing.vertex = static_cast<int>(mesh_.vertices.size());
      mesh_.vertices.push_back(along(crossing, clamp(crossing.share, least_cut_share, 1 - least_cut_share)));
    }
    return crossing.vertex;
  }

  void add(Tet tet) {
    if (mesh_.volume_of(tet) < 0) std::swap(tet[2], tet[3]);
    mesh_.tets.push_back(tet);
  }

  void add_pyramid(int apex, std::array<int, 4> base) {
    std::rotate(base.begin(), std::ranges::min_element(base), base.end());
    add({apex, base[0], base[1], base[2]});
    add({apex, base[0], base[2], base[3]});
  }

  /// Corner k of one end is joined to corner k of the other.
  void add_prism(Face near, Face far) {
    if (std::ranges::min(far) < std::ranges::min(near)) std::swap(near, far);
    const auto k = std::ranges::min_element(near) - near.begin(), u = (k + 1) % 3, v = (k + 2) % 3;
    add({near[k], far[0], far[1], far[2]});
    add_pyramid(near[k], {near[u], near[v], far[v], far[u]});
  }

  void clip(Tet tet) {
    std::ranges::sort(tet, {}, [&](int vertex) { return std::pair(sides_[vertex], vertex); });
    const auto [a, b, c, d] = tet;
    if (sides_[a] != in) {
      if (sides_[d] == on && contains_(mesh_.center_of(tet))) add(tet);
    } else if (sides_[d] != out) {
      add(tet);
    } else if (sides_[b] != in) {
      add({a, reach(a, b), reach(a, c), reach(a, d)});
    } else if (sides_[c] == on) {
      add_pyramid(c, {a, b, reach(b, d), reach(a, d)});
    } else if (sides_[c] == out) {
      const Face near{a, reach(a, c), reach(a, d)};
      add_prism(near, {b, reach(b, c), reach(b, d)});
    } else {
      add_prism({a, b, c}, {reach(a, d), reach(b, d), reach(c, d)});
    }
  }

  TetMesh mesh_;
  const std::function<bool(const Vec3d&)>& contains_;
  std::vector<Side> sides_;          ///< of the lattice's vertices
  std::vector<Crossing> crossings_;  ///< in the order of their keys
};

}  // namespace

TetMesh cut_to_solid(TetMesh lattice, const std::function<bool(const Vec3d&)>& contains) {
  return Stuffer(std::move(lattice), contains).run();
}

}  // namespace pliant
