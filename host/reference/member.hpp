#pragma once

// A reference solver as the reference's coupled solver sees it. solvers/coupled/member.hpp explains the
// terms.

#include <Eigen/Core>
#include <memory>
#include <vector>

#include "solvers/coupled/schedule.hpp"

namespace pliant::reference {

struct ContactPoint {
  Eigen::Vector3d position, velocity;
  double inverse_mass;
  std::size_t body;  ///< among the member's own, like the grip
  int grip;
  bool present = true;
  double size = 1;  ///< over that of the body's typical particle
  Eigen::Vector3d outward = Eigen::Vector3d::Zero();
  double fullness = 0;
  std::uint32_t piece = 0;
  double standoff = 1;
};

using Vectors = std::vector<Eigen::Vector3d>;

class Member : public coupled::Participant {
 public:
  /// Between the two halves of a step, their velocities include its forces.
  virtual std::vector<ContactPoint> contact_points() = 0;

  /// Returns false, with nothing changed, if the step must be shorter.
  virtual bool begin_step(double end) = 0;
  virtual void end_step(const Vectors& impulses, const Vectors& nudges, bool ends_frame) = 0;

  // If its points do not each move alone, these give what impulses do to their velocities, and their
  // mobilities under some loads. Otherwise they give nothing.

  virtual Vectors respond(const Vectors& /*impulses*/) { return {}; }
  virtual std::vector<double> mobilities(const std::vector<double>& /*loads*/) { return {}; }
};

std::unique_ptr<Member> make_mesh_member(Model model);
std::unique_ptr<Member> make_rigid_member(Model model);
std::unique_ptr<Member> make_elaston_member(Model model);
std::unique_ptr<Member> make_mpm_member(Model model);
std::unique_ptr<Member> make_embedding_member(Model model);
std::unique_ptr<Member> make_shape_matching_member(Model model);

}  // namespace pliant::reference
