#pragma once

#include "physics/motion.hpp"
#include "scene/table.hpp"

namespace pliant {

/// The `motion` of a collider or a grip whose placed shape has this centre.
Motion read_motion(const Table& owner, const Vec3d& center);

}  // namespace pliant
