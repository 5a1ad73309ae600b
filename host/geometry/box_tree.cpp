#include "geometry/box_tree.hpp"

#include <algorithm>
#include <numeric>

namespace pliant {

BoxTree::BoxTree(const std::vector<Bounds>& boxes) : order_(boxes.size()) {
  std::iota(order_.begin(), order_.end(), 0);
  if (!boxes.empty()) build(boxes, 0, static_cast<int>(boxes.size()));
}

void BoxTree::build(const std::vector<Bounds>& boxes, int first, int count) {
  const auto begin = order_.begin() + first;
  Bounds box = empty_bounds(), centers = empty_bounds();
  for (auto item = begin; item != begin + count; ++item) {
    box = merged(box, boxes[*item]);
    centers = merged(centers, middle(boxes[*item]));
  }
  const std::size_t index = nodes_.size();
  nodes_.push_back({box, first, count, 0});
  if (!nodes_.back().is_leaf()) {
    const int axis = longest_axis(centers), half = count / 2;
    std::ranges::nth_element(begin, begin + half, begin + count, {},
                             [&](int item) { return boxes[item].min[axis] + boxes[item].max[axis]; });
    build(boxes, first, half);
    build(boxes, first + half, count - half);
  }
  nodes_[index].skip = static_cast<int>(nodes_.size());
}

}  // namespace pliant
