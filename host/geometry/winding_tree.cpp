#include "geometry/winding_tree.hpp"

#include <span>
#include <utility>

namespace pliant {
namespace {

constexpr std::size_t longest_exact_rim = 128;  // segments; past this the dipoles are cheaper

/// Van Oosterom and Strackee 1983. Positive from behind the triangle.
double solid_angle(const Triangle& triangle, const Vec3d& point) {
  const Vec3d a = triangle.a - point, b = triangle.b - point, c = triangle.c - point;
  const double to_a = length(a), to_b = length(b), to_c = length(c);
  return 2 * std::atan2(dot(a, cross(b, c)),
                        to_a * to_b * to_c + dot(a, b) * to_c + dot(b, c) * to_a + dot(c, a) * to_b);
}

/// The same for a triangle whose third corner is infinitely far along -x.
double solid_angle(const Segment& side, const Vec3d& point) {
  const Vec3d a = side.start - point, b = side.end - point;
  return 2 * std::atan2(-cross(a, b).x, (length(a) - a.x) * (length(b) - b.x) + a.y * b.y + a.z * b.z);
}

/// The sign of (a × b).x. Rounding can make it zero, but never reverses it.
int turn_about_x(const Vec3d& a, const Vec3d& b) {
  const double forward = a.y * b.z, backward = a.z * b.y;
  return forward > backward ? 1 : forward < backward ? -1 : 0;
}

/// The separating axis test.
bool intersects(const Triangle& triangle, const Bounds& box) {
  if (!overlaps(bounds(triangle), box)) return false;
  const Vec3d center = middle(box), half = 0.5 * extent(box);
  const Vec3d a = triangle.a - center, b = triangle.b - center, c = triangle.c - center;
  const auto separates = [&](const Vec3d& axis) {
    const Vec3d heights{dot(axis, a), dot(axis, b), dot(axis, c)};
    return max(smallest(heights), -largest(heights)) > (1 + 1e-9) * dot(abs(axis), half);
  };
  if (separates(area_vector(triangle))) return false;
  for (const Vec3d& edge : {b - a, c - b, a - c}) {
    if (separates({0, edge.z, -edge.y}) || separates({-edge.z, 0, edge.x}) ||
        separates({edge.y, -edge.x, 0})) {
      return false;
    }
  }
  return true;
}

}  // namespace

WindingTree::WindingTree(Shell shell) : triangles_(std::move(shell.triangles)), rim_(std::move(shell.rim)) {
  std::vector<Bounds> boxes;
  boxes.reserve(triangles_.size());
  for (const Triangle& triangle : triangles_) boxes.push_back(pliant::bounds(triangle));
  tree_ = BoxTree(boxes);

  dipoles_.reserve(tree_.nodes().size());
  for (const BoxTree::Node& node : tree_.nodes()) {
    const auto items = std::span(tree_.order()).subspan(node.first, node.count);
    Vec3d area{}, moment{};
    double weight = 0;
    for (const int item : items) {
      const Vec3d own = area_vector(triangles_[item]);
      area = area + own;
      moment = moment + length(own) * centroid(triangles_[item]);
      weight += length(own);
    }
    const Vec3d center = weight > 0 ? (1 / weight) * moment : middle(node.box);
    double radius_squared = 0;
    for (const int item : items) {
      const Triangle& t = triangles_[item];
      for (const Vec3d& arm : {t.a - center, t.b - center, t.c - center}) {
        radius_squared = max(radius_squared, dot(arm, arm));
      }
    }
    dipoles_.push_back({center, area, radius_squared});
  }
}

double WindingTree::winding_number(const Vec3d& point) const {
  // Sweeping the rim away along -x closes the shell with walls that the ray cannot cross.
  if (const auto crossings = rim_.size() <= longest_exact_rim ? count_crossings(point) : std::nullopt) {
    double angle = 0;
    for (const Segment& side : rim_) angle += solid_angle(side, point);
    return *crossings + angle / (4 * pi);
  }
  const double rough = sum_solid_angles(point, 1.5);
  return abs(abs(rough) - 0.5) > 0.3 ? rough : sum_solid_angles(point, 4);
}

std::optional<int> WindingTree::count_crossings(const Vec3d& point) const {
  int crossings = 0;
  const Bounds ray{point, {max(point.x, bounds().max.x), point.y, point.z}};
  const bool grazed = tree_.any_near(ray, [&](int item) {
    const Triangle& triangle = triangles_[item];
    const Vec3d a = triangle.a - point, b = triangle.b - point, c = triangle.c - point;
    const Vec3i turns{turn_about_x(a, b), turn_about_x(b, c), turn_about_x(c, a)};
    if (smallest(turns) < 0 && largest(turns) > 0) return false;
    if (abs(sum(turns)) < 3) return true;
    if (turns.x * dot(a, cross(b, c)) > 0) crossings += turns.x;
    return false;
  });
  return grazed ? std::nullopt : std::optional(crossings);
}

double WindingTree::sum_solid_angles(const Vec3d& point, double far_ratio) const {
  double angle = 0;
  for (std::size_t index = 0; index < dipoles_.size();) {
    const BoxTree::Node& node = tree_.nodes()[index];
    const Dipole& dipole = dipoles_[index];
    const Vec3d arm = dipole.center - point;
    const double distance_squared = dot(arm, arm);
    if (distance_squared > square(far_ratio) * dipole.radius_squared) {
      angle += dot(arm, dipole.area) / (distance_squared * sqrt(distance_squared));
      index = node.skip;
      continue;
    }
    for (int place = node.first; node.is_leaf() && place < node.first + node.count; ++place) {
      angle += solid_angle(triangles_[tree_.order()[place]], point);
    }
    ++index;
  }
  return angle / (4 * pi);
}

bool WindingTree::touches(const Bounds& box) const {
  return tree_.any_near(box, [&](int item) { return intersects(triangles_[item], box); });
}

}  // namespace pliant
