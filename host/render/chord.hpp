#pragma once

#include "physics/primitive.hpp"
#include "render/bounds.hpp"
#include "render/ray.hpp"

namespace pliant::render {

Chord chord_through(const Primitive& shape, const Ray& ray);
Chord chord_through(const Bounds& box, const Ray& ray);

/// Half the sides of the box around a bounded shape, in the shape's own frame.
Vec3d half_extent(const Primitive& shape);

}  // namespace pliant::render
