#pragma once

// A frame of oriented particles, as the skinning kernel takes it. The frame's ids must be places in
// `centers`. Both functions throw InputError if it lacks an attribute that they need.

#include <span>

#include "pliant/frame.hpp"
#include "solvers/shape_matching/skinning.hpp"

namespace pliant::surface {

void set_position_maps(const BodyFrame& frame, std::span<const Vec3d> centers,
                       shape_matching::SkinMaps& maps);

/// Each fragment moves and spins with its particle. Frames do not hold the rate at which it stretches.
void set_velocity_maps(const BodyFrame& frame, std::span<const Vec3d> centers,
                       shape_matching::SkinMaps& maps);

}  // namespace pliant::surface
