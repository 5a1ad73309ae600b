#pragma once

#include "reference/oriented_particle.hpp"
#include "solvers/shape_matching/rules.hpp"

namespace pliant::reference {

/// One particle's group, fitted to where its members would be after a pass.
class MatchedGroup {
 public:
  MatchedGroup(std::vector<OrientedParticle>& particles, std::size_t own,
               const shape_matching::GroupMaterial& material, double pass);

  /// Lets the group flow, notes how near it is to cracking, and pulls its members towards their goals.
  void match(double damping);

  Eigen::Matrix3d elastic_deformation() const;
  double energy() const;

 private:
  using Points = Eigen::Matrix3Xd;

  void gather();
  Eigen::Matrix3d stretch() const;
  Eigen::Matrix3d rest_moment() const { return q_ * masses_.asDiagonal() * q_.transpose(); }
  double inner(const Points& a, const Points& b) const {
    return (a * masses_.asDiagonal() * b.transpose()).trace();
  }
  double swelling() const { return inner(p_, rotation_ * q_) / inner(q_, q_) - 1; }
  double swelling_stiffness() const;
  /// From each member's orientation to the group's, as axis × sine.
  Points twists() const;
  double twist_misfit() const { return twists().colwise().squaredNorm().dot(inertias_); }

  void yield(double seen_share);
  void push(Points moves, Points turns);

  std::vector<OrientedParticle>& particles_;
  OrientedParticle& own_;
  shape_matching::GroupMaterial material_;
  double pass_;

  std::vector<GroupMember*> members_;  ///< those that are linked
  Eigen::VectorXd masses_, inertias_;
  Points p_, q_, starts_;  ///< from their centres of mass
  std::vector<Eigen::Matrix3d> orientations_;
  Eigen::Matrix3d a_pq_, rotation_;
};

}  // namespace pliant::reference
