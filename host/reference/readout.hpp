#pragma once

// How the reference solvers hand out their points.

#include <Eigen/Geometry>
#include <stdexcept>

#include "reference/material.hpp"
#include "reference/obstacles.hpp"

namespace pliant::reference {

class Totals {
 public:
  void add(double mass, const Eigen::Vector3d& position, const Eigen::Vector3d& velocity,
           const Eigen::Vector3d& angular_momentum, double elastic_energy) {
    sums_.points += 1;
    sums_.mass += mass;
    sums_.kinetic_energy += mass * velocity.squaredNorm() / 2;
    sums_.elastic_energy += elastic_energy;
    moment_ += mass * position;
    momentum_ += mass * velocity;
    angular_momentum_ += angular_momentum;
    box_.extend(position);
  }

  BodyStatistics statistics() const {
    if (sums_.points == 0) return {};
    return {sums_.points,
            sums_.mass,
            to_array(moment_ / sums_.mass),
            to_array(momentum_),
            to_array(angular_momentum_),
            sums_.kinetic_energy,
            sums_.elastic_energy,
            to_array(box_.min()),
            to_array(box_.max())};
  }

 private:
  BodyStatistics sums_;
  Eigen::Vector3d moment_ = Eigen::Vector3d::Zero(), momentum_ = moment_, angular_momentum_ = moment_;
  Eigen::AlignedBox3d box_;
};

inline void add_point(BodyFrame& frame, const Eigen::Vector3d& position, const Eigen::Vector3d& velocity,
                      std::int32_t id) {
  frame.positions.push_back(to_array(position));
  frame.velocities.push_back({float(velocity.x()), float(velocity.y()), float(velocity.z())});
  frame.ids.push_back(id);
}

/// One point's part of an array that every solver of continua has.
inline void add_value(std::vector<float>& values, std::string_view name,
                      const Eigen::Matrix3d& velocity_gradient, const MaterialState& state) {
  const auto append = [&values](const Eigen::Matrix3d& m) {
    for (int k = 0; k < 9; ++k) values.push_back(float(m(k / 3, k % 3)));
  };
  if (name == "velocity_gradient") return append(velocity_gradient);
  if (name == "displacement_gradient") return append(state.deformation - Eigen::Matrix3d::Identity());
  if (name == "plastic_strain") return values.push_back(float(state.plastic_strain));
  if (name == "plastic_volume_strain") return values.push_back(float(state.plastic_volume));
  if (name == "damage") return values.push_back(float(state.damage));
  throw std::invalid_argument("the reference keeps no array named " + std::string(name));
}

}  // namespace pliant::reference
