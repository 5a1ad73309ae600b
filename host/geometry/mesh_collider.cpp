#include "geometry/mesh_collider.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>
#include <set>
#include <tuple>

#include "geometry/mesh_file.hpp"
#include "geometry/tet_mesh.hpp"
#include "pliant/error.hpp"

namespace pliant {
namespace {

using Frames = std::vector<std::vector<Vec3f>>;
using Corners = std::array<std::uint32_t, 3>;

/// Appends a frame. `shared` maps the file's vertices to those of `frames`; where vertices that have
/// coincided so far part, the shared one is split, in the earlier frames too.
void add_frame(const std::vector<Vec3d>& vertices, std::vector<std::uint32_t>& shared, Frames& frames) {
  std::vector<Vec3f> frame(frames.empty() ? 1 : frames.back().size());
  std::vector<bool> placed(frame.size());
  std::map<std::tuple<std::uint32_t, float, float, float>, std::uint32_t> splits;
  for (std::size_t index = 0; index < vertices.size(); ++index) {
    const Vec3f position = cast<float>(vertices[index]);
    const std::uint32_t old = shared[index];
    if (!placed[old]) frame[old] = position;
    placed[old] = true;
    if (largest(abs(frame[old] - position)) == 0) continue;
    const auto [split, is_new] = splits.try_emplace({old, position.x, position.y, position.z}, frame.size());
    shared[index] = split->second;
    if (!is_new) continue;
    frame.push_back(position);
    for (std::vector<Vec3f>& earlier : frames) earlier.push_back(earlier[old]);
  }
  frames.push_back(std::move(frame));
}

bool has_area(const Corners& corners, const std::vector<Vec3f>& frame) {
  const Triangle triangle{cast<double>(frame[corners[0]]), cast<double>(frame[corners[1]]),
                          cast<double>(frame[corners[2]])};
  return length(area_vector(triangle)) > 1e-7 * square(largest(extent(bounds(triangle))));
}

/// The first frame decides how polygons are split.
MeshSurface read_frames(const std::vector<std::filesystem::path>& files) {
  const MeshFrame first = read_mesh_frame(files.front());
  MeshSurface surface;
  std::vector<std::uint32_t> shared(first.mesh.vertices.size());
  add_frame(first.mesh.vertices, shared, surface.frames);
  for (std::size_t index = 1; index < files.size(); ++index) {
    const MeshFrame frame = read_mesh_frame(files[index]);
    if (frame.topology != first.topology || frame.mesh.vertices.size() != shared.size()) {
      throw InputError(fmt::format(
          "{}: the topology differs from that of '{}'; every frame needs the same vertices and faces, in the "
          "same order",
          files[index].string(), files.front().filename().string()));
    }
    add_frame(frame.mesh.vertices, shared, surface.frames);
  }
  for (const Face& face : first.mesh.faces) {
    surface.triangles.push_back({shared[face[0]], shared[face[1]], shared[face[2]]});
  }
  return surface;
}

void drop_needless_triangles(MeshSurface& surface) {
  std::set<Corners> seen;
  std::erase_if(surface.triangles, [&](Corners corners) {
    std::ranges::sort(corners);
    return std::ranges::none_of(surface.frames,
                                [&](const auto& frame) { return has_area(corners, frame); }) ||
           !seen.insert(corners).second;
  });
}

void drop_unused_vertices(MeshSurface& surface) {
  std::vector<std::uint32_t> used;
  for (const Corners& corners : surface.triangles) used.insert(used.end(), corners.begin(), corners.end());
  std::ranges::sort(used);
  used.erase(std::unique(used.begin(), used.end()), used.end());
  for (Corners& corners : surface.triangles) {
    for (std::uint32_t& vertex : corners) vertex = std::ranges::lower_bound(used, vertex) - used.begin();
  }
  for (std::vector<Vec3f>& frame : surface.frames) {
    for (std::size_t index = 0; index < used.size(); ++index) frame[index] = frame[used[index]];
    frame.resize(used.size());
  }
}

MeshCollider place_collider(MeshSurface surface, const std::filesystem::path& file,
                            const Transform& transform, double thickness) {
  drop_needless_triangles(surface);
  if (surface.triangles.empty()) throw InputError(file.string() + ": no face has any area");
  drop_unused_vertices(surface);
  surface.thickness = thickness;

  const auto scaled = [&](const Vec3f& vertex) { return times(transform.scale, cast<double>(vertex)); };
  Bounds box = empty_bounds();
  for (const std::vector<Vec3f>& frame : surface.frames) {
    for (const Vec3f& vertex : frame) box = merged(box, scaled(vertex));
  }
  for (std::vector<Vec3f>& frame : surface.frames) {
    for (Vec3f& vertex : frame) vertex = cast<float>(scaled(vertex) - middle(box));
  }
  const double rounding = 1e-7 * largest(extent(box));
  return {placed_box(middle(box), extent(box) + splat(thickness + rounding), transform), std::move(surface)};
}

}  // namespace

MeshCollider load_mesh_collider(const std::vector<std::filesystem::path>& files, const Transform& transform,
                                double thickness) {
  return place_collider(read_frames(files), files.front(), transform, thickness);
}

MeshCollider load_tets_collider(const std::filesystem::path& file, const Transform& transform) {
  // The shape is centred in double precision, before its vertices become floats.
  const Shape shape = load_tets_shape(file, transform);
  MeshSurface surface;
  std::vector<std::uint32_t> shared(shape.tets->vertices.size());
  add_frame(shape.tets->vertices, shared, surface.frames);
  for (const Face& face : boundary_faces(*shape.tets)) {
    surface.triangles.push_back({shared[face[0]], shared[face[1]], shared[face[2]]});
  }
  return place_collider(std::move(surface), file,
                        {.rotation = shape.primitive.axes, .translation = shape.primitive.center}, 0);
}

}  // namespace pliant
