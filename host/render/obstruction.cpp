#include "render/obstruction.hpp"

#include <algorithm>
#include <map>

#include "render/chord.hpp"

namespace pliant::render {
namespace {

/// A point that has sunk a little into a collider is not hidden by it, unless the viewpoint is inside too. A
/// mesh has no inside, so there "a little" is less than `depth` behind a triangle.
bool hides(const PlacedProp& prop, const Vec3d& point, const Vec3d& viewpoint, double depth) {
  const double distance = length(viewpoint - point);
  const Ray ray{point, (1 / distance) * (viewpoint - point)};
  if (!prop.mesh) {
    const Chord chord = chord_through(prop.shape, ray);
    return !chord.empty() && chord.enter < distance && (chord.enter > 0 || chord.leave > distance);
  }
  bool hidden = false;
  prop.for_each_crossing(ray, distance, [&](const ShapeHit& hit, const Vec3d& direction) {
    hidden = hit.distance * abs(dot(hit.normal, direction)) > depth;
    return !hidden;
  });
  return hidden;
}

/// By their indexes among the stage's props.
using Obstacles = std::map<std::size_t, PlacedProp>;

Obstacles obstacles_at(const std::vector<Prop>& props, double time) {
  Obstacles obstacles;
  for (std::size_t index = 0; index < props.size(); ++index) {
    const Prop& prop = props[index];
    if (prop.finish == Finish::solid && prop.shape.kind != PrimitiveKind::plane)
      obstacles.emplace(index, prop.at(time));
  }
  return obstacles;
}

Obstruction obstruction_of(const Obstacles& obstacles, const std::vector<Vec3d>& points,
                           const Vec3d& viewpoint, double depth) {
  std::vector<bool> hidden(points.size());
  std::size_t chief = 0, chief_count = 0;
  for (const auto& [index, prop] : obstacles) {
    std::size_t count = 0;
    for (std::size_t point = 0; point < hidden.size(); ++point) {
      if (!hides(prop, points[point], viewpoint, depth)) continue;
      hidden[point] = true;
      ++count;
    }
    if (count > chief_count) {
      chief = index;
      chief_count = count;
    }
  }
  if (chief_count == 0) return {};
  return {double(std::count(hidden.begin(), hidden.end(), true)) / double(hidden.size()), chief};
}

}  // namespace

std::vector<Obstruction> worst_obstructions(const Stage& stage, const std::vector<Moment>& subject,
                                            const std::vector<Vec3d>& viewpoints) {
  std::vector<Obstruction> worst(viewpoints.size());
  for (const Moment& moment : subject) {
    if (moment.points.empty()) continue;
    const Obstacles obstacles = obstacles_at(stage.props, moment.time);
    for (std::size_t index = 0; index < viewpoints.size(); ++index) {
      const Obstruction obstruction =
          obstruction_of(obstacles, moment.points, viewpoints[index], 0.5 * stage.finest_spacing);
      if (obstruction.share > worst[index].share) worst[index] = obstruction;
    }
  }
  return worst;
}

}  // namespace pliant::render
