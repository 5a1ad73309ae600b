#pragma once

#include "io/render_mesh.hpp"
#include "surface/cracks/joint_copies.hpp"
#include "surface/cracks/open_cracks.hpp"
#include "surface/cracks/skin_motion.hpp"

namespace pliant::surface {

/// A body's skin and the cracks in it, in any frame that its bonds have observed.
class CrackedMesh {
 public:
  /// The body and the bonds must outlive it. `smoothing` is in spacings.
  CrackedMesh(const CoreMesh& body, const Bonds& bonds, double smoothing);

  /// Per core, whether its pose ever bears on the mesh other than by its position and velocity.
  std::vector<bool> turning_cores() const;

  /// The skin's vertices come first, and its triangles before the cracks'.
  RenderMesh in_frame(int frame, const std::vector<Pose>& poses);

 private:
  bool is_there(int core, int frame) const { return frame < bonds_.gone_at(core); }
  void add_skin(int frame, const OpenCracks& open, RenderMesh& mesh) const;
  void add_cut_face(int frame, const OpenCracks& open, const SkinCut& cut, RenderMesh& mesh) const;
  void add_walls(int frame, std::span<const int> walls, RenderMesh& mesh) const;
  Uv uv_of(int joint, int face) const;

  const CoreMesh& body_;
  const Bonds& bonds_;
  SkinMotion skin_;
  std::vector<int> skin_index_;  ///< per vertex of the body, its place among the skin's, or -1
  ScoredMesh scored_;
  JointCopies copies_;
};

}  // namespace pliant::surface
