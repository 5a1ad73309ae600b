#include "geometry/open_rims.hpp"

#include <algorithm>
#include <functional>
#include <queue>
#include <tuple>
#include <utility>

namespace pliant {
namespace {

/// Stands for the fragment on the far side of the skin.
constexpr int open_air = -1;

}  // namespace

OpenRims::OpenRims(FragmentMesh& mesh) : mesh_(mesh), edges_(mesh.vertices.size()) {
  const auto add_face = [this](const Face& corners, const std::array<int, 2>& fragments) {
    for (int corner = 0; corner < 3; ++corner) add(corners[corner], {corners[(corner + 1) % 3], fragments});
  };
  for (const SkinFace& face : mesh.skin) add_face(face.corners, {face.fragment, open_air});
  for (const InterfaceFace& face : mesh.interfaces) add_face(face.corners, face.fragments);
  const auto is_of_hole = [](const Edge& edge) { return std::ranges::min(edge.fragments) == open_air; };
  for (int vertex = 0; vertex < std::ssize(edges_); ++vertex) {
    if (std::erase_if(edges_[vertex], is_of_hole) > 0) around_holes_.push_back(vertex);
  }
}

void OpenRims::add(int start, Edge edge) {
  auto& [along, against] = edge.fragments;
  const auto cancels = [&edge](const Edge& other) {
    return other.end == edge.end &&
           (other.fragments[1] == edge.fragments[0] || other.fragments[0] == edge.fragments[1]);
  };
  while (start != edge.end && along != against) {
    const auto found = std::ranges::find_if(edges_[start], cancels);
    if (found == edges_[start].end()) {
      edges_[start].push_back(edge);
      edges_[edge.end].push_back({start, {against, along}});
      return;
    }
    const Edge other = *found;
    remove(start, other);
    if (other.fragments[1] == along) {
      along = other.fragments[0];
    } else {
      against = other.fragments[1];
    }
  }
}

void OpenRims::remove(int start, const Edge& edge) {
  const auto erase = [this](int from, int end, const std::array<int, 2>& fragments) {
    edges_[from].erase(std::ranges::find_if(
        edges_[from], [&](const Edge& other) { return other.end == end && other.fragments == fragments; }));
  };
  erase(start, edge.end, edge.fragments);
  erase(edge.end, start, {edge.fragments[1], edge.fragments[0]});
}

void OpenRims::move(int vertex, int onto) {
  while (!edges_[vertex].empty()) {
    const Edge edge = edges_[vertex].back();
    remove(vertex, edge);
    if (edge.end == onto) continue;
    mesh_.interfaces.push_back({{edge.end, vertex, onto}, edge.fragments});
    add(onto, edge);
  }
}

void OpenRims::contract(const std::vector<bool>& pinned) {
  using Candidate = std::tuple<double, int, int>;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> shortest;
  const auto offer = [&](int vertex) {
    for (const Edge& edge : edges_[vertex]) {
      if (pinned[vertex] && pinned[edge.end]) continue;
      shortest.emplace(length(mesh_.vertices[edge.end] - mesh_.vertices[vertex]), vertex, edge.end);
    }
  };
  // Junctions stay where they are, so that the two sides of a gap come to the same edge.
  const auto firmness = [&](int vertex) { return std::tuple(pinned[vertex], edges_[vertex].size(), vertex); };
  for (int vertex = 0; vertex < std::ssize(edges_); ++vertex) offer(vertex);
  while (!shortest.empty()) {
    auto [size, loose, firm] = shortest.top();
    shortest.pop();
    if (std::ranges::count(edges_[loose], firm, &Edge::end) == 0) continue;
    if (firmness(firm) < firmness(loose)) std::swap(loose, firm);
    move(loose, firm);
    offer(firm);
  }
}

}  // namespace pliant
