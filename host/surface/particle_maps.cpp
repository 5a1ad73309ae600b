#include "surface/particle_maps.hpp"

#include "geometry/bounds.hpp"
#include "surface/frame_values.hpp"

namespace pliant::surface {
namespace {

Mat3d from_nine(const float* rows) {
  return transpose(Mat3d{three_from(rows), three_from(rows + 3), three_from(rows + 6)});
}

}  // namespace

void set_position_maps(const BodyFrame& frame, std::span<const Vec3d> centers,
                       shape_matching::SkinMaps& maps) {
  const float* transforms = values_named(frame, "transform", 9);
  // No particle is farther from this point of their box than from zero, however they are scattered.
  Bounds box = empty_bounds();
  for (const auto& position : frame.positions) box = merged(box, three_from(position.data()));
  maps.origin = frame.ids.empty() ? Vec3f{} : cast<float>(min(max(Vec3d{}, box.min), box.max));
  maps.of_particle.resize(centers.size());
  for (std::size_t place = 0; place < frame.ids.size(); ++place) {
    const std::size_t id = frame.ids[place];
    maps.set(id, centers[id], three_from(frame.positions[place].data()), from_nine(transforms + 9 * place));
  }
}

void set_velocity_maps(const BodyFrame& frame, std::span<const Vec3d> centers,
                       shape_matching::SkinMaps& maps) {
  const float* transforms = values_named(frame, "transform", 9);
  const float* spins = values_named(frame, "angular_velocity", 3);
  maps.origin = {};
  maps.of_particle.resize(centers.size());
  for (std::size_t place = 0; place < frame.ids.size(); ++place) {
    const std::size_t id = frame.ids[place];
    const Vec3d spin = three_from(spins + 3 * place);
    const Mat3d map = from_nine(transforms + 9 * place);
    maps.set(id, centers[id], three_from(frame.velocities[place].data()),
             {cross(spin, map.x), cross(spin, map.y), cross(spin, map.z)});
  }
}

}  // namespace pliant::surface
