#pragma once

#include <vector>

#include "solvers/lists.hpp"
#include "surface/cracks/scored_mesh.hpp"

namespace pliant::surface {

/// A joint has one copy for each group of the cores around it that are still bonded among themselves (Wang
/// 2020, figure 3.12). The copy is at the mean of where its cores would carry it (section 3.5.3).
class JointCopies {
 public:
  /// `skin_index` gives each of the body's vertices its place among the skin's, or -1.
  JointCopies(const CoreMesh& body, const Bonds& bonds, const ScoredMesh& scored,
              const std::vector<int>& skin_index);

  /// Appends the copies of some joints to `points`, which begins with the skin's vertices.
  void split(const std::vector<int>& joints, int frame, const std::vector<Pose>& poses,
             std::vector<MovingPoint>& points);

  /// A core's copy of a joint, as a place in the `points` of the last split.
  int copy_of(int joint, int core) const;

  /// Calls visit(core) for each core that carries a joint, perhaps several times.
  template <class Visit>
  void for_each_core(const Visit& visit) const {
    for (std::size_t joint = 0; joint < first_copies_.size(); ++joint) {
      for (const Holder& holder : holders_[joint]) visit(holder.core);
    }
  }

 private:
  struct Holder {
    int core;
    int skin_vertex;  ///< from which the core's turn reaches the joint, or -1 for its particle
    Vec3d offset;     ///< of the joint from that, at rest
    int group = 0;
  };

  /// Numbers the groups from 0, and returns their count.
  int group(std::span<Holder> holders, int frame) const;

  const Bonds& bonds_;
  Lists<Holder> holders_;
  std::vector<int> first_copies_;
};

}  // namespace pliant::surface
