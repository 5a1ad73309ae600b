#include "render/point_values.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <limits>

#include "render/bounds.hpp"

namespace pliant::render {

/// The nearest points so far, in order.
struct PointValues::Nearest {
  struct Entry {
    float squared_distance = std::numeric_limits<float>::infinity();
    float value = 0;
  };
  std::array<Entry, 8> entries;

  float squared_reach() const { return entries.back().squared_distance; }

  void offer(const Entry& entry) {
    if (entry.squared_distance >= squared_reach()) return;
    std::size_t place = entries.size() - 1;
    for (; place > 0 && entries[place - 1].squared_distance > entry.squared_distance; --place)
      entries[place] = entries[place - 1];
    entries[place] = entry;
  }
};

PointValues::PointValues(std::span<const Vec3f> points, std::span<const float> values) {
  nodes_.reserve(values.size());
  for (std::size_t index = 0; index < values.size(); ++index)
    nodes_.push_back({points[index], values[index], 0});
  arrange(nodes_);
}

void PointValues::arrange(std::span<Node> nodes) {
  if (nodes.size() < 2) return;
  Bounds bounds;
  for (const Node& node : nodes) bounds.add(cast<double>(node.position));
  int axis = 0;
  while (bounds.size()[axis] < largest(bounds.size())) ++axis;
  const std::size_t middle = nodes.size() / 2;
  std::ranges::nth_element(nodes, nodes.begin() + middle, {},
                           [axis](const Node& node) { return node.position[axis]; });
  nodes[middle].axis = axis;
  arrange(nodes.first(middle));
  arrange(nodes.subspan(middle + 1));
}

void PointValues::search(std::span<const Node> nodes, const Vec3f& position, Nearest& nearest) {
  if (nodes.empty()) return;
  const std::size_t middle = nodes.size() / 2;
  const Node& node = nodes[middle];
  const Vec3f offset = position - node.position;
  const float side = offset[node.axis];
  const std::span<const Node> below = nodes.first(middle), above = nodes.subspan(middle + 1);
  search(side < 0 ? below : above, position, nearest);
  nearest.offer({dot(offset, offset), node.value});
  if (square(side) < nearest.squared_reach()) search(side < 0 ? above : below, position, nearest);
}

// A point at distance d weighs (1/d - 1/R)², where R is the distance of the farthest of them, so that points
// join and leave the blend with no weight.
double PointValues::at(const Vec3f& position) const {
  if (nodes_.empty()) return std::numeric_limits<double>::quiet_NaN();
  Nearest nearest;
  search(nodes_, position, nearest);
  const Nearest::Entry& first = nearest.entries.front();
  if (first.squared_distance == 0) return first.value;
  const double least_closeness = 1 / std::sqrt(nearest.squared_reach());
  double sum = 0, weights = 0;
  for (const Nearest::Entry& entry : nearest.entries) {
    const double weight = square(1 / std::sqrt(entry.squared_distance) - least_closeness);
    sum += weight * entry.value;
    weights += weight;
  }
  return weights > 0 ? sum / weights : first.value;
}

}  // namespace pliant::render
