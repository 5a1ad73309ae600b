#pragma once

// Bodies that move and tear by a formula, so that their surfaces are known.

#include <functional>
#include <optional>

#include "geometry/fill_shape.hpp"
#include "geometry/rest_shape.hpp"
#include "geometry/sampling.hpp"
#include "physics/quaternion.hpp"
#include "surface/cracks/crack_surfacer.hpp"

namespace pliant::test {

/// What has become of a point.
struct Moved {
  Vec3d position{};
  Quaternion<double> turn = no_turn<double>();
  Vec3d velocity{};
  bool is_gone = false;
};

/// From a place at rest.
using Movement = std::function<Moved(const Vec3d&)>;

inline Moved unmoved(const Vec3d& rest) { return {rest}; }

/// Shifts all that lies beyond the plane through zero.
inline Movement parting(const Vec3d& normal, const Vec3d& shift) {
  return [=](const Vec3d& rest) { return Moved{dot(rest, normal) > 0 ? rest + shift : rest}; };
}

inline BodyFrame moved_frame(const std::vector<Vec3d>& points, const Movement& movement) {
  BodyFrame frame{.attributes = {{"orientation", 4}}};
  for (int id = 0; id < std::ssize(points); ++id) {
    const auto [position, turn, velocity, is_gone] = movement(points[id]);
    if (is_gone) continue;
    frame.ids.push_back(id);
    frame.positions.push_back({position.x, position.y, position.z});
    frame.velocities.push_back({float(velocity.x), float(velocity.y), float(velocity.z)});
    for (const double value : {turn.vector.x, turn.vector.y, turn.vector.z, turn.scalar})
      frame.attributes[0].values.push_back(float(value));
  }
  return frame;
}

inline Shape centered_primitive(PrimitiveKind kind, const Vec3d& half_size) {
  return Primitive{kind, {}, identity<double>(), half_size};
}

/// As particle MPM records it.
inline RestShape particles_in(const Shape& shape, double spacing, Sampling sampling = Sampling::poisson) {
  return rest_shape_of(shape, spacing, sample(shape, spacing, sampling, 1).positions);
}

/// As the Lagrangian solver records it.
inline RestShape vertices_in(const Shape& shape, double spacing) {
  return rest_shape_of(fill_shape(shape, spacing));
}

struct TornSurfaces {
  std::vector<RenderMesh> frames;
  std::string remark;
};

/// A frame for each movement.
inline TornSurfaces tear(const RestShape& shape, double spacing, const std::vector<Movement>& movements,
                         const surface::CrackOptions& options = {}) {
  std::vector<BodyFrame> frames;
  frames.reserve(movements.size());
  for (const Movement& movement : movements) frames.push_back(moved_frame(shape.points, movement));
  const auto replay = [&](const auto& visit) {
    for (int frame = 0; frame < std::ssize(frames); ++frame) visit(frame, frames[frame]);
  };
  surface::CrackSurfacer surfacer(shape, spacing, options, replay);
  TornSurfaces surfaces{.remark = surfacer.remark("body")};
  replay([&](int frame, const BodyFrame& points) {
    surfaces.frames.push_back(surfacer.surface(frame, points));
  });
  return surfaces;
}

}  // namespace pliant::test
