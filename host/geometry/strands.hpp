#pragma once

// The centre lines of hair and other rods: read from a file, or grown on a surface.

#include <cstdint>
#include <filesystem>
#include <optional>
#include <vector>

#include "geometry/shape.hpp"
#include "geometry/triangle_mesh.hpp"

namespace pliant {

struct Polyline {
  std::vector<Vec3d> points;
  bool closed = false;  ///< a closed line does not repeat its first point
};

/// Strands of a Cem Yuksel .hair file or the `l` lines of an OBJ, placed in the world by the transform.
/// Consecutive points of a strand differ. Throws InputError.
std::vector<Polyline> load_strands(const std::filesystem::path& file, const Transform& transform = {});

struct Growth {
  std::size_t count;
  double length;          ///< of each strand, along its curls
  double segment_length;  ///< approximate; tight curls shorten it
  double curl_radius = 0;
  double curl_pitch = 0;  ///< how far a curl advances along its axis in one turn
  Vec3d towards{0, 1, 0};
  double spread = 180;             ///< roots lie where the normal is within this many degrees of `towards`
  std::optional<Vec3d> direction;  ///< of every strand; without it, each follows the normal at its root
};

/// Grows strands out of a surface that is given in the world, facing outward. The first point of each is
/// its root. The result depends on the arguments alone. Throws InputError.
std::vector<Polyline> grow_strands(const TriangleMesh& surface, const Growth& recipe, std::uint64_t seed);

/// Splits each segment evenly into round(length / spacing) pieces, at least one; keeps the given points.
void subdivide(Polyline& line, double spacing);

}  // namespace pliant
