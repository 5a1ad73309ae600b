#include "geometry/triangle_tree.hpp"

#include <utility>

#include "physics/triangle.hpp"

namespace pliant {
namespace {

double squared_distance(const Vec3d& point, const Bounds& box) {
  const Vec3d gap = max(max(box.min - point, point - box.max), Vec3d{});
  return dot(gap, gap);
}

double squared_distance(const Vec3d& point, const Triangle& t) {
  const Vec3d gap = nearest_on_triangle(t.a, t.b, t.c, point).away;
  return dot(gap, gap);
}

BoxTree tree_over(const std::vector<Triangle>& triangles) {
  std::vector<Bounds> boxes;
  boxes.reserve(triangles.size());
  for (const Triangle& triangle : triangles) boxes.push_back(bounds(triangle));
  return BoxTree(boxes);
}

}  // namespace

TriangleTree::TriangleTree(std::vector<Triangle> triangles)
    : triangles_(std::move(triangles)), tree_(tree_over(triangles_)) {}

double TriangleTree::distance(const Vec3d& point, double limit) const {
  Nearest best{square(limit)};
  if (!triangles_.empty()) approach(0, point, best);
  return best.triangle >= 0 ? sqrt(best.squared_distance) : limit;
}

int TriangleTree::nearest(const Vec3d& point, double limit) const {
  Nearest best{square(limit)};
  if (!triangles_.empty()) approach(0, point, best);
  return best.triangle;
}

bool TriangleTree::reaches(const Vec3d& point, double reach) const {
  return tree_.any_near(widened({point, point}, reach), [&](int index) {
    return squared_distance(point, triangles_[index]) <= square(reach);
  });
}

void TriangleTree::approach(int index, const Vec3d& point, Nearest& best) const {
  const std::vector<BoxTree::Node>& nodes = tree_.nodes();
  const BoxTree::Node& node = nodes[index];
  if (node.is_leaf()) {
    for (int place = node.first; place < node.first + node.count; ++place) {
      const int triangle = tree_.order()[place];
      const double squared = squared_distance(point, triangles_[triangle]);
      if (squared < best.squared_distance) best = {squared, triangle};
    }
    return;
  }
  const auto with_distance = [&](int child) {
    return std::pair(squared_distance(point, nodes[child].box), child);
  };
  auto nearer = with_distance(index + 1), farther = with_distance(nodes[index + 1].skip);
  if (farther < nearer) std::swap(nearer, farther);
  if (nearer.first < best.squared_distance) approach(nearer.second, point, best);
  if (farther.first < best.squared_distance) approach(farther.second, point, best);
}

}  // namespace pliant
