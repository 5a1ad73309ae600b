#include "surface/cracks/joint_copies.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <utility>

namespace pliant::surface {
namespace {

/// The cores that stitches bring to a joint beside those of its own vertices, as pairs of joint and core.
std::vector<std::array<int, 2>> find_stitched_cores(const CoreMesh& body, const ScoredMesh& scored) {
  std::vector<std::array<int, 2>> found;
  for (const auto& [corners, cores] : body.stitches) {
    for (const Simplex& corner : corners) {
      const int joint = scored.numbers.find(corner);
      for (const int core : cores) {
        const auto is_of_core = [&](int vertex) { return body.cores[vertex] == core; };
        if (joint >= 0 && std::ranges::none_of(corner.vertices(), is_of_core)) found.push_back({joint, core});
      }
    }
  }
  std::ranges::sort(found);
  found.erase(std::unique(found.begin(), found.end()), found.end());
  return found;
}

}  // namespace

JointCopies::JointCopies(const CoreMesh& body, const Bonds& bonds, const ScoredMesh& scored,
                         const std::vector<int>& skin_index)
    : bonds_(bonds), first_copies_(scored.joints.size()) {
  const std::vector<std::array<int, 2>> stitched = find_stitched_cores(body, scored);
  holders_ = Lists<Holder>(scored.joints.size(), [&](const auto& add) {
    for (std::size_t joint = 0; joint < scored.joints.size(); ++joint) {
      for (const int vertex : scored.joints[joint].simplex.vertices()) {
        const int core = body.cores[vertex];
        const Vec3d& from = skin_index[vertex] < 0 ? body.particles[core] : body.mesh.vertices[vertex];
        add(joint, Holder{core, skin_index[vertex], scored.joints[joint].place - from});
      }
    }
    for (const auto& [joint, core] : stitched)
      add(joint, Holder{core, -1, scored.joints[joint].place - body.particles[core]});
  });
}

int JointCopies::group(std::span<Holder> holders, int frame) const {
  for (std::size_t last = 0; last < holders.size(); ++last) {
    holders[last].group = int(last);
    for (const Holder& earlier : holders.first(last)) {
      const int kept = min(earlier.group, holders[last].group),
                merged = max(earlier.group, holders[last].group);
      if (kept == merged || bonds_.parts_at(earlier.core, holders[last].core) <= frame) continue;
      for (Holder& holder : holders.first(last + 1))
        holder.group = holder.group == merged ? kept : holder.group;
    }
  }
  // Each group now has the index of its first holder.
  int count = 0;
  for (int index = 0; index < std::ssize(holders); ++index)
    holders[index].group = holders[index].group == index ? count++ : holders[holders[index].group].group;
  return count;
}

void JointCopies::split(const std::vector<int>& joints, int frame, const std::vector<Pose>& poses,
                        std::vector<MovingPoint>& points) {
  std::vector<int> counts(joints.size());
  tbb::parallel_for(std::size_t{0}, joints.size(),
                    [&](std::size_t index) { counts[index] = group(holders_[joints[index]], frame); });
  int next = int(points.size());
  for (std::size_t index = 0; index < joints.size(); ++index)
    first_copies_[joints[index]] = std::exchange(next, next + counts[index]);
  points.resize(next);

  tbb::parallel_for(std::size_t{0}, joints.size(), [&](std::size_t index) {
    const std::span<const Holder> holders = holders_[joints[index]];
    for (const Holder& holder : holders) {
      const Pose& pose = poses[holder.core];
      const MovingPoint carried =
          pose.carry(holder.skin_vertex < 0 ? pose.point : points[holder.skin_vertex], holder.offset);
      const double share = 1.0 / double(std::ranges::count(holders, holder.group, &Holder::group));
      MovingPoint& copy = points[first_copies_[joints[index]] + holder.group];
      copy = {copy.position + share * carried.position, copy.velocity + share * carried.velocity};
    }
  });
}

int JointCopies::copy_of(int joint, int core) const {
  return first_copies_[joint] + std::ranges::find(holders_[joint], core, &Holder::core)->group;
}

}  // namespace pliant::surface
