#pragma once

#include <vector>

#include "geometry/fragment_mesh.hpp"

namespace pliant {

/// The edges at which fragments are open. Where one fragment lacks a face, another lacks its twin, so a rim
/// is closed by moving its vertices onto others: each edge sweeps out an interface face, and edges that meet
/// head to tail cancel. Any sequence of moves that leaves no edge has closed every fragment.
class OpenRims {
 public:
  /// An edge from a vertex to `end`. The first fragment has a face along it, and the second one against it.
  struct Edge {
    int end;
    std::array<int, 2> fragments;
  };

  /// Faces are added to the mesh, which must outlive this.
  explicit OpenRims(FragmentMesh& mesh);

  const std::vector<Edge>& edges_at(int vertex) const { return edges_[vertex]; }

  /// The vertices around the skin's own holes, whose edges are not among the rims.
  const std::vector<int>& around_holes() const { return around_holes_; }

  void move(int vertex, int onto);

  /// Contracts edges, the shortest first, until only those between two pinned vertices are left.
  void contract(const std::vector<bool>& pinned);

 private:
  void add(int start, Edge edge);
  void remove(int start, const Edge& edge);

  FragmentMesh& mesh_;
  std::vector<std::vector<Edge>> edges_;  ///< each at both its ends
  std::vector<int> around_holes_;
};

}  // namespace pliant
