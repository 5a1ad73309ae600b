#include "surface/face_surfacer.hpp"

#include <algorithm>
#include <string>

#include "io/layout.hpp"
#include "pliant/error.hpp"

namespace pliant::surface {
namespace {

/// Returns the corner that was the lowest.
std::size_t turn_lowest_first(std::array<int, 3>& ids) {
  const auto lowest = std::ranges::min_element(ids) - ids.begin();
  std::rotate(ids.begin(), ids.begin() + lowest, ids.end());
  return static_cast<std::size_t>(lowest);
}

}  // namespace

FaceSurfacer::FaceSurfacer(const FaceUvs& rest) : textured_(rest.faces.size()) {
  for (std::size_t face = 0; face < textured_.size(); ++face) {
    TexturedFace& entry = textured_[face];
    entry.ids = rest.faces[face];
    const std::size_t turn = turn_lowest_first(entry.ids);
    for (std::size_t corner = 0; corner < 3; ++corner)
      entry.uvs[corner] = rest.uvs[3 * face + (corner + turn) % 3];
  }
  std::ranges::stable_sort(textured_, {}, &TexturedFace::ids);
}

// Faces are found by their points' ids, since removals change their numbers and their points' places.
void FaceSurfacer::add_uvs(Ids ids, RenderMesh& mesh) const {
  const std::size_t turn = turn_lowest_first(ids);
  const auto found = std::ranges::lower_bound(textured_, ids, {}, &TexturedFace::ids);
  if (found == textured_.end() || found->ids != ids)
    throw InputError("it has a face that the body's " + std::string(uv_file_name) + " lacks");
  for (std::size_t corner = 0; corner < 3; ++corner) mesh.uvs.push_back(found->uvs[(corner + 3 - turn) % 3]);
}

RenderMesh FaceSurfacer::surface(const BodyFrame& frame) const {
  std::vector<bool> used(frame.ids.size());
  for (const auto& [a, b, c] : frame.faces) used[a] = used[b] = used[c] = true;

  RenderMesh mesh;
  std::vector<std::uint32_t> vertex_of(used.size());
  for (std::size_t point = 0; point < used.size(); ++point) {
    if (!used[point]) continue;
    vertex_of[point] = static_cast<std::uint32_t>(mesh.positions.size());
    const auto& [x, y, z] = frame.positions[point];
    mesh.positions.push_back({float(x), float(y), float(z)});
    mesh.velocities.push_back(frame.velocities[point]);
  }
  for (const auto& [a, b, c] : frame.faces) {
    mesh.triangles.push_back({vertex_of[a], vertex_of[b], vertex_of[c]});
    if (!textured_.empty()) add_uvs({frame.ids[a], frame.ids[b], frame.ids[c]}, mesh);
  }
  return mesh;
}

}  // namespace pliant::surface
