#pragma once

#include <algorithm>
#include <utility>
#include <vector>

#include "geometry/tet_mesh.hpp"

namespace pliant {

/// Finds faces by their vertices, in any order.
class FaceIndex {
 public:
  explicit FaceIndex(const std::vector<Face>& faces) : entries_(faces.size()) {
    for (int index = 0; index < std::ssize(faces); ++index) {
      entries_[index] = {sorted_face(faces[index]), index};
      highest_ = max(highest_, entries_[index].first[2]);
    }
    std::ranges::sort(entries_);
  }

  /// The first such face of the list, or -1.
  int find(const Face& face) const {
    const Face key = sorted_face(face);
    if (key[2] > highest_) return -1;
    const auto entry = std::ranges::lower_bound(entries_, std::pair(key, 0));
    return entry != entries_.end() && entry->first == key ? entry->second : -1;
  }

 private:
  std::vector<std::pair<Face, int>> entries_;
  int highest_ = -1;  ///< of the vertices
};

}  // namespace pliant
