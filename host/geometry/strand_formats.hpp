#pragma once

// What the readers of strand files share.

#include "geometry/strands.hpp"

namespace pliant {

std::vector<Polyline> load_hair_strands(const std::filesystem::path& file, const Transform& transform);
std::vector<Polyline> load_obj_strands(const std::filesystem::path& file, const Transform& transform);

/// Places a strand's points in the world and merges consecutive ones that coincide. With `may_close`, a
/// strand that ends where it began is closed. The result may have too few points.
Polyline placed_strand(std::vector<Vec3d> points, const Transform& transform, bool may_close);

}  // namespace pliant
