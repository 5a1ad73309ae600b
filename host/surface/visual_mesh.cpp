#include "surface/visual_mesh.hpp"

#include <algorithm>
#include <functional>
#include <utility>

#include "pliant/error.hpp"

namespace pliant::surface {

std::span<const std::uint32_t> VisualMesh::update(std::span<const std::int32_t> ids,
                                                  std::span<const Link> edges) {
  note_removed(ids);
  rows_.forget_changes();
  if (edges.size() == whole_links_.size()) return {};
  std::size_t kept = 0;
  for (const std::uint32_t link : whole_links_) {
    const auto is_next = [&](int end) {
      return std::uint32_t(ids[edges[kept][end]]) == rest_.links[link][end];
    };
    if (kept < edges.size() && is_next(0) && is_next(1)) {
      whole_links_[kept++] = link;
    } else {
      break_link(link);
    }
  }
  whole_links_.resize(kept);
  if (kept < edges.size()) throw InputError("it has a link that the body never had, or that broke earlier");
  return rows_.changes();
}

void VisualMesh::note_removed(std::span<const std::int32_t> ids) {
  const auto is_left = [this](std::int32_t id) {
    return std::size_t(id) < is_removed_.size() && !is_removed_[id];
  };
  if (!std::ranges::all_of(ids, is_left) ||
      std::ranges::adjacent_find(ids, std::greater_equal()) != ids.end())
    throw InputError("it has a particle that the body never had, or that was removed earlier");
  if (ids.size() == particles_left_) return;
  particles_left_ = ids.size();
  is_removed_.assign(is_removed_.size(), true);
  for (const std::int32_t id : ids) is_removed_[id] = false;
}

void VisualMesh::break_link(std::uint32_t link) {
  is_broken_[link] = true;
  const auto [a, b] = rest_.links[link];
  // Most of the time would go on waiting for these in turn.
  for (const std::uint32_t vertex : vertices_of_link_[link]) {
    __builtin_prefetch(&instances_[first_instance_[vertex]]);
    __builtin_prefetch(joints_at_[vertex].data());
    for (const std::uint32_t face : interfaces_at_[vertex]) __builtin_prefetch(&interfaces_[face]);
  }
  rows_.drop_particle(a, b);
  rows_.drop_particle(b, a);
  for (const std::uint32_t vertex : vertices_of_link_[link]) {
    const std::uint32_t copies = regroup(vertex);
    if (std::exchange(copies_[vertex], copies) != copies) open_around(vertex);
  }
}

std::uint32_t VisualMesh::regroup(std::uint32_t vertex) {
  const std::uint32_t first = first_instance_[vertex], end = first_instance_[vertex + 1];
  for (std::uint32_t index = first; index < end; ++index) instances_[index].leader = index;
  std::uint32_t copies = end - first;
  for (const auto& [a, b, link] : joints_at_[vertex]) {
    const std::uint32_t one = instances_[a].leader, other = instances_[b].leader;
    if (one == other || is_broken_[link]) continue;
    const std::uint32_t nearer = min(one, other), farther = max(one, other);
    for (std::uint32_t index = farther; index < end; ++index)
      instances_[index].leader =
          select(instances_[index].leader == farther, nearer, instances_[index].leader);
    --copies;
  }
  return copies;
}

// A leader stays one whatever breaks later, so no row is ever hidden again.
void VisualMesh::open_around(std::uint32_t vertex) {
  const auto leader = [this](std::uint32_t index) { return instances_[index].leader; };
  for (std::uint32_t index = first_instance_[vertex]; index < first_instance_[vertex + 1]; ++index)
    rows_.show(instances_[leader(index)].row);
  for (const std::uint32_t face : interfaces_at_[vertex]) {
    auto& [sides, is_open] = interfaces_[face];
    if (is_open || std::ranges::equal(sides[0], sides[1], {}, leader, leader)) continue;
    is_open = true;
    for (const std::uint32_t corner : sides[0]) rows_.show(instances_[leader(corner)].row);
  }
}

RenderMesh VisualMesh::assemble(std::span<const float> positions, std::span<const float> velocities) const {
  constexpr auto unused = ~std::uint32_t{0};
  RenderMesh mesh;
  std::vector<std::uint32_t> numbers(instances_.size(), unused);
  const auto add = [&](Corners corners, bool is_crack) {
    if (is_removed_[instances_[corners[0]].fragment]) return false;
    for (std::uint32_t& corner : corners) {
      corner = instances_[corner].leader;
      numbers[corner] = 0;
    }
    mesh.triangles.push_back(corners);
    mesh.cracks.push_back(is_crack ? 1 : 0);
    return true;
  };
  for (std::size_t face = 0; face < skin_.size(); ++face) {
    if (!add(skin_[face], false) || rest_.uvs.empty()) continue;
    for (int corner = 0; corner < 3; ++corner) mesh.uvs.push_back(rest_.uvs[3 * face + corner]);
  }
  for (const auto& [sides, is_open] : interfaces_) {
    if (!is_open) continue;
    add(sides[0], true);
    add({sides[1][0], sides[1][2], sides[1][1]}, true);
  }
  if (!rest_.uvs.empty()) mesh.uvs.resize(3 * mesh.triangles.size());

  const auto append = [](auto& vectors, std::span<const float> columns, std::uint32_t row) {
    const Vec3f value = shape_matching::vector_in_row(columns, row);
    vectors.push_back({value.x, value.y, value.z});
  };
  for (std::size_t index = 0; index < instances_.size(); ++index) {
    if (numbers[index] == unused) continue;
    numbers[index] = std::uint32_t(mesh.positions.size());
    append(mesh.positions, positions, instances_[index].row);
    append(mesh.velocities, velocities, instances_[index].row);
  }
  for (Corners& triangle : mesh.triangles) {
    for (std::uint32_t& corner : triangle) corner = numbers[corner];
  }
  return mesh;
}

}  // namespace pliant::surface
