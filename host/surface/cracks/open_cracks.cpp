#include "surface/cracks/open_cracks.hpp"

#include <algorithm>

#include "geometry/disjoint_sets.hpp"

namespace pliant::surface {

OpenCracks find_open_cracks(const CoreMesh& body, const Bonds& bonds, const ScoredMesh& scored, int frame) {
  const int outside = int(scored.joints.size());
  DisjointSets cracks(outside + 1);
  for (const SkinCut& cut : scored.cuts) {
    for (const int joint : {cut.center, cut.sides[0], cut.sides[1], cut.sides[2]}) {
      if (joint >= 0) cracks.join(joint, outside);
    }
  }
  for (const auto& [joints, cores, opens_at] : scored.walls) {
    if (opens_at > frame) continue;
    for (const int joint : {joints[1], joints[2]}) {
      // Two cracks that share only the middle of a tetrahedron do not lead into each other.
      if (scored.joints[joint].simplex.size() < 4) cracks.join(joints[0], joint);
    }
    if (min(bonds.gone_at(cores[0]), bonds.gone_at(cores[1])) <= frame) cracks.join(joints[0], outside);
  }

  OpenCracks open{.is_open = std::vector<bool>(scored.joints.size())};
  for (int index = 0; index < std::ssize(scored.walls); ++index) {
    const Wall& wall = scored.walls[index];
    if (wall.opens_at > frame || cracks.find(wall.joints[0]) != cracks.find(outside)) continue;
    open.walls.push_back(index);
    for (const int joint : wall.joints) open.is_open[joint] = true;
  }
  for (const auto& [face, center, sides] : scored.cuts) {
    for (int side = 0; side < 3; ++side) {
      if (sides[side] < 0) continue;
      // Beside a hole, a carried skin can part where no wall meets it.
      const int start = body.cores[body.skin[face][side]], end = body.cores[body.skin[face][(side + 1) % 3]];
      if (open.is_open[sides[side]] || bonds.parts_at(start, end) <= frame)
        open.is_open[sides[side]] = open.is_open[center] = true;
    }
  }
  return open;
}

}  // namespace pliant::surface
