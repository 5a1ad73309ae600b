#pragma once

// Changing a test scene, and reading its results.

#include <algorithm>

#include "geometry/bounds.hpp"
#include "support/scenes.hpp"

namespace pliant::test {

using Overrides = std::vector<std::string>;

inline const std::string yielding = "materials.m.plasticity=von_mises";

inline std::string box_override(double x, double y, double z) {
  return fmt::format("bodies.0.shape={{type=box,min=[-{0},-{1},-{2}],max=[{0},{1},{2}]}}", x / 2, y / 2,
                     z / 2);
}

inline const std::vector<float>& values_of(const BodyFrame& frame, const std::string& name) {
  return std::ranges::find(frame.attributes, name, &Attribute::name)->values;
}

/// The points' positions, or an attribute of three components.
inline std::vector<Vec3d> places_of(const BodyFrame& frame, const std::string& name = {}) {
  std::vector<Vec3d> places;
  for (std::size_t i = 0; i < frame.ids.size(); ++i) {
    const float* value = name.empty() ? nullptr : &values_of(frame, name)[3 * i];
    places.push_back(value == nullptr ? vec(frame.positions[i]) : Vec3d{value[0], value[1], value[2]});
  }
  return places;
}

inline Vec3d size_of(const std::vector<Vec3d>& points) {
  Bounds box = empty_bounds();
  for (const Vec3d& point : points) box = merged(box, point);
  return extent(box);
}

inline double energy_of(const Simulation& simulation, double gravity = 0) {
  double energy = 0;
  for (const BodyStatistics& body : simulation.statistics())
    energy += body.kinetic_energy + body.elastic_energy + gravity * body.mass * body.center_of_mass[1];
  return energy;
}

inline Vec3d momentum_of(const Simulation& simulation) {
  Vec3d total{};
  for (const BodyStatistics& body : simulation.statistics()) total = total + vec(body.momentum);
  return total;
}

/// Runs on to a frame, and returns the most energy that the scene had in any frame over what it has now.
inline double peak_energy_ratio(Simulation& simulation, int frames, double gravity) {
  const double start = energy_of(simulation, gravity);
  double peak = 0;
  while (simulation.frame() < frames) {
    simulation.advance_frame();
    peak = std::max(peak, energy_of(simulation, gravity));
  }
  return peak / start;
}

}  // namespace pliant::test
