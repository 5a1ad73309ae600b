#include "surface/cracks/scored_mesh.hpp"

#include <algorithm>
#include <utility>

namespace pliant::surface {
namespace {

/// Each edge of a tetrahedron and then the other two corners, in an order that keeps the volume positive.
constexpr std::array<Tet, 6> edges_in_turn{
    {{0, 1, 2, 3}, {0, 2, 3, 1}, {0, 3, 1, 2}, {1, 2, 0, 3}, {1, 3, 2, 0}, {2, 3, 0, 1}}};

class Scorer {
 public:
  Scorer(const CoreMesh& body, const Bonds& bonds)
      : body_(body), bonds_(bonds), is_cracked_(bonds.core_count()) {
    for (int core = 0; core < std::ssize(is_cracked_); ++core) {
      is_cracked_[core] = std::ranges::any_of(
          bonds.of(core), [&](const Bonds::Bond& bond) { return bonds.parts_at(core, bond) != never; });
    }
  }

  ScoredMesh score() && {
    for (const Tet& tet : body_.mesh.tets) score_tet(tet);
    scored_.first_stitch = scored_.walls.size();
    for (const auto& [corners, cores] : body_.stitches) {
      if (const int frame = bonds_.parts_at(cores[0], cores[1]); frame != never)
        scored_.walls.push_back(
            {{joint_in(corners[0]), joint_in(corners[1]), joint_in(corners[2])}, cores, frame});
    }
    for (int face = 0; face < std::ssize(body_.skin); ++face) score_skin(face);
    return std::move(scored_);
  }

 private:
  int breaks_at(int start, int end) const {
    const int a = body_.cores[start], b = body_.cores[end];
    return is_cracked_[a] && is_cracked_[b] ? bonds_.parts_at(a, b) : never;
  }

  int joint_in(const Simplex& simplex) {
    const int joint = scored_.numbers.add(simplex);
    if (joint == std::ssize(scored_.joints))
      scored_.joints.push_back({simplex, simplex.middle(body_.mesh.vertices)});
    return joint;
  }

  /// Returns whether it is new there.
  bool add_part(int whole, int part) {
    int& slot =
        *std::ranges::find_if(scored_.joints[whole].parts, [&](int one) { return one == part || one < 0; });
    return std::exchange(slot, part) < 0;
  }

  /// Two cuboids meet in a quadrilateral. Of its diagonals, only the one from the edge's joint is sure to
  /// have a copy for each side.
  void score_tet(const Tet& tet) {
    for (const Tet& order : edges_in_turn) {
      const int a = tet[order[0]], b = tet[order[1]], c = tet[order[2]], d = tet[order[3]];
      const int frame = breaks_at(a, b);
      if (frame == never) continue;
      const int edge = joint_in({a, b}), center = joint_in({a, b, c, d});
      const std::array faces{joint_in({a, b, c}), joint_in({a, b, d})};
      const std::array cores{body_.cores[a], body_.cores[b]};
      scored_.walls.push_back({{edge, faces[0], center}, cores, frame});
      scored_.walls.push_back({{edge, center, faces[1]}, cores, frame});
      for (const int face : faces) {
        add_part(face, edge);
        if (add_part(center, face)) ++scored_.joints[face].tets;
      }
    }
  }

  void score_skin(int face) {
    const Face& corners = body_.skin[face];
    const Simplex whole(corners[0], corners[1], corners[2]);
    SkinCut cut{face, scored_.numbers.find(whole)};
    for (int side = 0; side < 3; ++side) {
      const Simplex edge(corners[side], corners[(side + 1) % 3]);
      const bool breaks = breaks_at(corners[side], corners[(side + 1) % 3]) != never;
      cut.sides[side] = breaks ? joint_in(edge) : scored_.numbers.find(edge);
      if (cut.sides[side] >= 0) cut.center = joint_in(whole);
      if (breaks) add_part(cut.center, cut.sides[side]);
    }
    if (cut.center >= 0) scored_.cuts.push_back(cut);
  }

  const CoreMesh& body_;
  const Bonds& bonds_;
  std::vector<bool> is_cracked_;  ///< per core, whether it ever parts from another
  ScoredMesh scored_;
};

}  // namespace

ScoredMesh score_cracks(const CoreMesh& body, const Bonds& bonds) { return Scorer(body, bonds).score(); }

}  // namespace pliant::surface
