#pragma once

#include <vector>

#include "geometry/bounds.hpp"

namespace pliant {

/// A bounding volume hierarchy over items that are known by their index and their box.
class BoxTree {
 public:
  /// Nodes are stored depth first, so a walk needs no stack: it goes on to the next node or to `skip`.
  struct Node {
    Bounds box;
    int first, count;  ///< the node's run of `order()`
    int skip;          ///< the first node after this one's descendants

    bool is_leaf() const { return count <= 4; }
  };

  BoxTree() = default;
  explicit BoxTree(const std::vector<Bounds>& boxes);

  const std::vector<Node>& nodes() const { return nodes_; }
  const std::vector<int>& order() const { return order_; }

  /// Whether `test(item)` holds for any item of the leaves that meet the box. It stops at the first.
  template <class Test>
  bool any_near(const Bounds& box, const Test& test) const {
    for (std::size_t index = 0; index < nodes_.size();) {
      const Node& node = nodes_[index];
      if (!overlaps(node.box, box)) {
        index = node.skip;
        continue;
      }
      for (int place = node.first; node.is_leaf() && place < node.first + node.count; ++place) {
        if (test(order_[place])) return true;
      }
      ++index;
    }
    return false;
  }

  /// Calls `visit(item)` for every item of the leaves that meet the box.
  template <class Visit>
  void for_each_near(const Bounds& box, const Visit& visit) const {
    any_near(box, [&](int item) {
      visit(item);
      return false;
    });
  }

 private:
  void build(const std::vector<Bounds>& boxes, int first, int count);

  std::vector<Node> nodes_;
  std::vector<int> order_;
};

}  // namespace pliant
