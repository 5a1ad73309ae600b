#pragma once

#include <cstdint>

#include "physics/quaternion.hpp"

namespace pliant::shape_matching {

/// What the host is told of a particle and its group.
struct ParticleReading {
  Vec3d position;
  std::uint64_t cut;  ///< a bit for each member that is no longer linked, in the order of Groups
  Vec3f velocity, spin;
  Quaternion<float> orientation;
  Mat3f elastic, plastic;
  float plastic_strain;
  float energy;  ///< over the mass of the body's typical particle, J/kg
  std::uint32_t present;
};

}  // namespace pliant::shape_matching
