#pragma once

// One body of the reference's deformation embedding: its links, its forces and its embedded space.

#include <Eigen/Core>
#include <map>
#include <vector>

#include "reference/material.hpp"
#include "solvers/embedding/rules.hpp"

namespace pliant::reference {

struct EmbeddedLink {
  double weight = 0, target = 0;
};

/// In SI units throughout.
struct EmbeddedParticle {
  Eigen::Vector3d position, velocity, embedded;
  double volume = 0;
  bool present = true;
  int grip = -1;
  Eigen::Vector3d acceleration, last_shift, reaction;
  Eigen::Matrix3d offset = Eigen::Matrix3d::Identity();  ///< from rest space to embedded space
  MaterialState state;
  double friction_credit = 0, pending_share = 0;
  std::map<std::size_t, EmbeddedLink> links;

  // From the latest step.
  Eigen::Matrix3d fit = Eigen::Matrix3d::Identity();  ///< from embedded space to the world
  double flow = 0, flow_share = 0;

  double size() const { return std::cbrt(volume); }
};

class EmbeddedBody {
 public:
  EmbeddedBody(const Body& body, double viscosity) : material_(body.material), viscosity_(viscosity) {}

  /// Sets each link's target, adding and dropping links.
  void find_neighbors();
  /// Moves the weights by a share of the way to their targets, and fits again.
  void fade_links(double share);
  /// The same, with offsets that leave the elastic deformation as it was.
  void fade_and_carry(double share);

  /// Lets the material flow for `step` seconds and sets the accelerations. Returns the highest frequency of
  /// each particle against fixed neighbours.
  std::vector<double> find_forces(double step);
  void apply_viscosity(double duration);
  void embed(double eagerness);

  double mass(std::size_t i) const { return material_.density * particles[i].volume; }

  double elastic_energy(std::size_t i) const;
  Eigen::Matrix3d velocity_gradient(std::size_t i) const;

  std::vector<EmbeddedParticle> particles;  ///< by id

 private:
  struct Moments;

  Moments moments(std::size_t i) const;
  Eigen::Matrix3d fit_of(std::size_t i) const;
  double hourglass_modulus(std::size_t i) const;
  double link_weight(std::size_t i) const;

  MaterialParameters material_;
  double viscosity_;
};

}  // namespace pliant::reference
