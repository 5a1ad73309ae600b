// The part of VisualMesh that never changes.

#include <algorithm>
#include <numeric>
#include <utility>

#include "surface/visual_mesh.hpp"

namespace pliant::surface {
namespace {

/// So that floats serve wherever the body is.
void center_on_particles(FragmentMesh& mesh) {
  Bounds box = empty_bounds();
  for (const Vec3d& center : mesh.centers) box = merged(box, center);
  for (std::vector<Vec3d>* points : {&mesh.vertices, &mesh.centers}) {
    for (Vec3d& point : *points) point = point - middle(box);
  }
}

/// The fragments of the faces at each vertex, with repeats.
Lists<std::uint32_t> fragments_at_vertices(const FragmentMesh& mesh) {
  const auto list = [&](const auto& add) {
    for (const SkinFace& face : mesh.skin) {
      for (const int vertex : face.corners) add(vertex, face.fragment);
    }
    for (const InterfaceFace& face : mesh.interfaces) {
      for (const int vertex : face.corners) {
        for (const int fragment : face.fragments) add(vertex, fragment);
      }
    }
  };
  return {mesh.vertices.size(), list};
}

}  // namespace

VisualMesh::VisualMesh(FragmentMesh rest)
    : rest_(std::move(rest)),
      whole_links_(rest_.links.size()),
      is_broken_(rest_.links.size()),
      is_removed_(rest_.centers.size()),
      particles_left_(rest_.centers.size()) {
  std::iota(whole_links_.begin(), whole_links_.end(), 0);
  center_on_particles(rest_);
  const LinkGraph graph(rest_.centers.size(), rest_.links);
  make_instances(graph);
  make_joints(graph);
  make_faces();
  for (std::uint32_t vertex = 0; vertex < rest_.vertices.size(); ++vertex) copies_.push_back(regroup(vertex));
  make_rows(graph);
  for (std::uint32_t vertex = 0; vertex < rest_.vertices.size(); ++vertex) {
    if (copies_[vertex] > 1) open_around(vertex);
  }
}

void VisualMesh::make_instances(const LinkGraph& graph) {
  const Lists<std::uint32_t> users = fragments_at_vertices(rest_);
  std::vector<std::uint32_t> fragments;
  first_instance_.push_back(0);
  for (std::size_t vertex = 0; vertex < rest_.vertices.size(); ++vertex) {
    fragments.clear();
    for (const std::uint32_t fragment : users[vertex]) {
      if (std::ranges::count(fragments, fragment) == 0) fragments.push_back(fragment);
    }
    // Under a carried skin, fragments may meet that are not linked. It would be torn from the start unless
    // those that link them had the vertex too.
    graph.connect(fragments);
    std::ranges::sort(fragments, {}, [&](std::uint32_t fragment) {
      return std::pair(length(rest_.centers[fragment] - rest_.vertices[vertex]), fragment);
    });
    for (const std::uint32_t fragment : fragments) instances_.push_back({.fragment = fragment});
    first_instance_.push_back(std::uint32_t(instances_.size()));
  }
}

void VisualMesh::make_joints(const LinkGraph& graph) {
  const auto list_joints = [&](const auto& add) {
    for (std::size_t vertex = 0; vertex < rest_.vertices.size(); ++vertex) {
      for (std::uint32_t a = first_instance_[vertex]; a < first_instance_[vertex + 1]; ++a) {
        for (std::uint32_t b = a + 1; b < first_instance_[vertex + 1]; ++b) {
          if (const auto link = graph.link_between(instances_[a].fragment, instances_[b].fragment))
            add(vertex, Joint{a, b, *link});
        }
      }
    }
  };
  joints_at_ = {rest_.vertices.size(), list_joints};
  const auto list_vertices = [&](const auto& add) {
    for (std::uint32_t vertex = 0; vertex < rest_.vertices.size(); ++vertex) {
      for (const Joint& joint : joints_at_[vertex]) add(joint.link, vertex);
    }
  };
  vertices_of_link_ = {rest_.links.size(), list_vertices};
}

void VisualMesh::make_faces() {
  for (const SkinFace& face : rest_.skin) skin_.push_back(instances_of(face.corners, face.fragment));
  for (const auto& [corners, fragments] : rest_.interfaces)
    interfaces_.push_back({{instances_of(corners, fragments[0]), instances_of(corners, fragments[1])}});
  const auto list = [&](const auto& add) {
    for (std::uint32_t face = 0; face < rest_.interfaces.size(); ++face) {
      for (const int vertex : rest_.interfaces[face].corners) add(vertex, face);
    }
  };
  interfaces_at_ = {rest_.vertices.size(), list};
}

void VisualMesh::make_rows(const LinkGraph& graph) {
  std::vector<SkinRows::Point> points;
  points.reserve(instances_.size());
  for (std::size_t vertex = 0; vertex < rest_.vertices.size(); ++vertex) {
    for (std::uint32_t index = first_instance_[vertex]; index < first_instance_[vertex + 1]; ++index)
      points.push_back({rest_.vertices[vertex], instances_[index].fragment});
  }
  for (const Corners& face : skin_) {
    for (const std::uint32_t corner : face) points[instances_[corner].leader].is_shown = true;
  }
  rows_ = SkinRows(points, graph, rest_.centers);
  for (std::size_t index = 0; index < points.size(); ++index) instances_[index].row = points[index].row;
}

VisualMesh::Corners VisualMesh::instances_of(const Face& corners, int fragment) const {
  Corners found;
  std::ranges::transform(corners, found.begin(), [&](int vertex) {
    std::uint32_t index = first_instance_[vertex];
    while (instances_[index].fragment != std::uint32_t(fragment)) ++index;
    return index;
  });
  return found;
}

}  // namespace pliant::surface
