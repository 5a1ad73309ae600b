#pragma once

#include <vector>

namespace pliant {

/// Drops the vertices that no corner names and renumbers the corners. `for_each_corner(visit)` calls `visit`
/// with a reference to each corner. Returns each old vertex's new index, or -1.
template <class Vertex, class ForEachCorner>
std::vector<int> keep_used_vertices(std::vector<Vertex>& vertices, const ForEachCorner& for_each_corner) {
  std::vector<int> new_index(vertices.size(), -1);
  for_each_corner([&](int vertex) { new_index[vertex] = 0; });
  int count = 0;
  for (std::size_t vertex = 0; vertex < new_index.size(); ++vertex) {
    if (new_index[vertex] < 0) continue;
    vertices[count] = vertices[vertex];
    new_index[vertex] = count++;
  }
  vertices.resize(count);
  for_each_corner([&](int& vertex) { vertex = new_index[vertex]; });
  return new_index;
}

}  // namespace pliant
