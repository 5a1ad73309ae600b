#include "render/obstruction.hpp"

#include <algorithm>

#include "render/chord.hpp"

namespace pliant::render {
namespace {

/// A point that has sunk a little into a collider is not hidden by it, unless the viewpoint is inside too.
bool hides(const Primitive& shape, const Vec3d& point, const Vec3d& viewpoint) {
  const double distance = length(viewpoint - point);
  const Chord chord = chord_through(shape, {point, (1 / distance) * (viewpoint - point)});
  return !chord.empty() && chord.enter < distance && (chord.enter > 0 || chord.leave > distance);
}

Obstruction obstruction_at(const std::vector<Prop>& props, const Moment& moment, const Vec3d& viewpoint) {
  std::vector<bool> hidden(moment.points.size());
  std::size_t chief = 0, chief_count = 0;
  for (std::size_t index = 0; index < props.size(); ++index) {
    const Prop& prop = props[index];
    if (prop.finish != Finish::solid || prop.shape.kind == PrimitiveKind::plane) continue;
    const Primitive shape = moved(prop.shape, prop.motion, moment.time);
    std::size_t count = 0;
    for (std::size_t point = 0; point < hidden.size(); ++point) {
      if (!hides(shape, moment.points[point], viewpoint)) continue;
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

Obstruction worst_obstruction(const std::vector<Prop>& props, const std::vector<Moment>& subject,
                              const Vec3d& viewpoint) {
  Obstruction worst;
  for (const Moment& moment : subject) {
    const Obstruction obstruction = obstruction_at(props, moment, viewpoint);
    if (obstruction.share > worst.share) worst = obstruction;
  }
  return worst;
}

}  // namespace pliant::render
