#pragma once

#include <random>
#include <vector>

#include "geometry/triangle_mesh.hpp"

namespace pliant {

struct RootSite {
  Vec3d position, normal;
};

/// Exactly `count` points, spread evenly over the part of a surface whose normal is within `spread` degrees
/// of the unit vector `towards`. Normals are smooth, except across creases of 60° or more. Throws InputError
/// if there is no such part.
std::vector<RootSite> scatter_roots(const TriangleMesh& surface, std::size_t count, const Vec3d& towards,
                                    double spread, std::mt19937_64& engine);

}  // namespace pliant
