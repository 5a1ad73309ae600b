#pragma once

#include <map>

#include "reference/contact.hpp"
#include "reference/oriented_particle.hpp"

namespace pliant::reference {

struct PairMemory {
  Eigen::Vector3d force = Eigen::Vector3d::Zero();  ///< on the second, over the heaviest typical mass
  Eigen::Vector3d couple = Eigen::Vector3d::Zero();
};

/// By the two particles' numbers, the lower first.
using PairMemories = std::map<std::pair<std::size_t, std::size_t>, PairMemory>;

/// Changes the particles' velocities and spins so that in the pass they meet each other and the colliders.
/// Adds to the colliders' impulses.
void resolve_contacts(const Model& model, const Colliders& colliders, double time, double pass,
                      std::vector<OrientedParticle>& particles, PairMemories& memories,
                      std::vector<Vec3d>& impulses);

}  // namespace pliant::reference
