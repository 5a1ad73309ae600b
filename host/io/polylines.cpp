#include "io/polylines.hpp"

#include <algorithm>
#include <limits>

namespace pliant {
namespace {

/// The edges at each point that no line has taken yet. End 2 k + s is side s of edge k.
class UnwalkedEdges {
 public:
  explicit UnwalkedEdges(const BodyFrame& frame)
      : edges_(frame.edges),
        first_end_(frame.ids.size(), none),
        next_end_(2 * edges_.size()),
        counts_(frame.ids.size()),
        walked_(edges_.size()) {
    for (std::size_t end = next_end_.size(); end-- > 0;) {
      next_end_[end] = first_end_[point_at(end)];
      first_end_[point_at(end)] = end;
      ++counts_[point_at(end)];
    }
  }

  std::uint32_t count_at(std::uint32_t point) const { return counts_[point]; }

  /// Takes edges until it comes to a point that has none left.
  Polyline walk_from(std::uint32_t point) {
    Polyline line{point};
    while (counts_[point] > 0) {
      std::size_t& end = first_end_[point];
      while (walked_[end / 2]) end = next_end_[end];
      walked_[end / 2] = true;
      --counts_[point];
      point = point_at(end ^ 1);
      --counts_[point];
      line.push_back(point);
    }
    return line;
  }

 private:
  static constexpr std::size_t none = std::numeric_limits<std::size_t>::max();

  std::uint32_t point_at(std::size_t end) const { return edges_[end / 2][end % 2]; }

  const std::vector<std::array<std::uint32_t, 2>>& edges_;
  std::vector<std::size_t> first_end_, next_end_;  ///< a linked list for each point
  std::vector<std::uint32_t> counts_;
  std::vector<bool> walked_;
};

}  // namespace

// Open strands go first, so that none is begun in its middle. What is left then is loops.
std::vector<Polyline> polylines_of(const BodyFrame& frame) {
  UnwalkedEdges edges(frame);
  std::vector<Polyline> lines;
  const auto points = static_cast<std::uint32_t>(frame.ids.size());
  for (std::uint32_t point = 0; point < points; ++point) {
    if (edges.count_at(point) == 0) lines.push_back({point});
  }
  for (std::uint32_t point = 0; point < points; ++point) {
    if (edges.count_at(point) % 2 == 1) lines.push_back(edges.walk_from(point));
  }
  for (std::uint32_t point = 0; point < points; ++point) {
    if (edges.count_at(point) > 0) lines.push_back(edges.walk_from(point));
  }
  std::ranges::sort(lines);
  return lines;
}

}  // namespace pliant
