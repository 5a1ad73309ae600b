#pragma once

#include <span>
#include <vector>

#include "physics/vector.hpp"

namespace pliant::render {

/// Spreads values that are known at scattered points over the space around them.
class PointValues {
 public:
  PointValues(std::span<const Vec3f> points, std::span<const float> values);

  /// A continuous blend of the few nearest points' values, however far away they are. NaN if there are none.
  double at(const Vec3f& position) const;

 private:
  /// The nodes are a k-d tree: the middle one of a range parts the rest along its axis.
  struct Node {
    Vec3f position;
    float value;
    int axis;
  };
  struct Nearest;

  static void arrange(std::span<Node> nodes);
  static void search(std::span<const Node> nodes, const Vec3f& position, Nearest& nearest);

  std::vector<Node> nodes_;
};

}  // namespace pliant::render
