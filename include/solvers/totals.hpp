#pragma once

#include "physics/vector.hpp"
#include "pliant/frame.hpp"

namespace pliant {

/// Adds a body's particles up on the host.
class Totals {
 public:
  void add(double mass, const Vec3d& position, const Vec3d& velocity, double elastic_energy) {
    sums_.mass += mass;
    sums_.kinetic_energy += mass * dot(velocity, velocity) / 2;
    sums_.elastic_energy += elastic_energy;
    const Vec3d turning = cross(position, velocity);
    for (int axis = 0; axis < 3; ++axis) {
      sums_.center_of_mass[axis] += mass * position[axis];
      sums_.momentum[axis] += mass * velocity[axis];
      sums_.angular_momentum[axis] += mass * turning[axis];
      sums_.min[axis] = sums_.points == 0 ? position[axis] : min(sums_.min[axis], position[axis]);
      sums_.max[axis] = sums_.points == 0 ? position[axis] : max(sums_.max[axis], position[axis]);
    }
    sums_.points += 1;
  }

  void add_spin(double inertia, const Vec3d& spin) {
    sums_.kinetic_energy += inertia * dot(spin, spin) / 2;
    for (int axis = 0; axis < 3; ++axis) sums_.angular_momentum[axis] += inertia * spin[axis];
  }

  BodyStatistics statistics() const {
    BodyStatistics result = sums_;
    for (double& coordinate : result.center_of_mass) coordinate /= max(result.mass, 1e-300);
    return result;
  }

 private:
  BodyStatistics sums_;
};

}  // namespace pliant
