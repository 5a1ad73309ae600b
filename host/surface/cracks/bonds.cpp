#include "surface/cracks/bonds.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>

namespace pliant::surface {

Bonds::Bonds(const CoreMesh& body) : bonds_(body.particles.size()), gone_at_(body.particles.size(), never) {
  const auto tie = [this](int a, int b) {
    if (a == b || std::ranges::find(bonds_[a], b, &Bond::other) != bonds_[a].end()) return;
    bonds_[a].push_back({b});
    bonds_[b].push_back({a});
  };
  for (const Tet& tet : body.mesh.tets) {
    for (const auto& [a, b] : tet_edges) tie(body.cores[tet[a]], body.cores[tet[b]]);
  }
  for (const Face& face : body.skin) {
    for (int side = 0; side < 3; ++side) tie(body.cores[face[side]], body.cores[face[(side + 1) % 3]]);
  }
  for (const Stitch& stitch : body.stitches) tie(stitch.cores[0], stitch.cores[1]);
  for (std::vector<Bond>& of_core : bonds_) std::ranges::sort(of_core, {}, &Bond::other);
}

void Bonds::observe(int frame, const std::vector<Vec3d>& rest, const std::vector<Pose>& poses,
                    double stretch) {
  for (std::size_t core = 0; core < bonds_.size(); ++core) {
    if (!poses[core].is_present) gone_at_[core] = min(gone_at_[core], frame);
  }
  // The lower core of a bond writes both its entries, and the higher one reads neither.
  tbb::parallel_for(0, int(bonds_.size()), [&](int core) {
    if (gone_at_[core] != never) return;
    const Vec3d position = poses[core].point.position, place = rest[core];
    const auto higher = std::ranges::upper_bound(bonds_[core], core, {}, &Bond::other);
    for (Bond& bond : std::span(higher, bonds_[core].end())) {
      if (bond.breaks_at != never || gone_at_[bond.other] != never) continue;
      const Vec3d now = poses[bond.other].point.position - position, before = rest[bond.other] - place;
      if (dot(now, now) > square(stretch) * dot(before, before))
        bond.breaks_at = std::ranges::find(bonds_[bond.other], core, &Bond::other)->breaks_at = frame;
    }
  });
}

void Bonds::forget() {
  std::ranges::fill(gone_at_, never);
  for (std::vector<Bond>& of_core : bonds_) {
    for (Bond& bond : of_core) bond.breaks_at = never;
  }
}

int Bonds::parts_at(int core, const Bond& bond) const {
  const int own = gone_at_[core], other = gone_at_[bond.other];
  return own == other ? bond.breaks_at : min(bond.breaks_at, min(own, other));
}

int Bonds::parts_at(int core, int other) const {
  if (core == other) return never;
  const auto bond = std::ranges::find(bonds_[core], other, &Bond::other);
  return bond == bonds_[core].end() ? -1 : parts_at(core, *bond);
}

double Bonds::mean_length(const std::vector<Vec3d>& rest) const {
  double total = 0, count = 0;
  for (std::size_t core = 0; core < bonds_.size(); ++core) {
    for (const Bond& bond : bonds_[core]) total += length(rest[bond.other] - rest[core]);
    count += double(bonds_[core].size());
  }
  return total / max(count, 1.0);
}

}  // namespace pliant::surface
