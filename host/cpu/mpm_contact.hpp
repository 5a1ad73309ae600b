#pragma once

// Contact between particles and colliders is full of branches, so it runs one particle at a time, in code
// that all instruction sets share.

#include "cpu/kernels.hpp"

namespace pliant::cpu {

/// The bin whose particles are meant.
struct ContactBin {
  const MpmView& view;
  std::size_t index;
  std::uint64_t near;  ///< from mpm::colliders_near
};

/// Some particles, with an array for each axis.
struct ContactLanes {
  int count;
  const std::int32_t* position[3];
  const float* mass;  ///< zero for a particle to be left alone
  float* vector[3];
};

/// BinContact::guard, on moves in cells.
void guard_moves(const ContactBin& bin, const ContactLanes& lanes);

/// BinContact::touch, on velocities.
void touch_colliders(const ContactBin& bin, const ContactLanes& lanes, std::uint32_t* sides);

}  // namespace pliant::cpu
