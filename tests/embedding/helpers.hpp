#pragma once

#include <algorithm>

#include "geometry/bounds.hpp"
#include "support/scenes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {

using Overrides = std::vector<std::string>;

inline const std::string yielding = "materials.m.plasticity=von_mises";

/// A cube of 10 cm and 1,000 points, about the origin, with no gravity. Tables can follow.
inline const std::string embedded_cube = R"(
simulation = { cell_size = 0.01, fps = 10, gravity = [0, 0, 0] }
output = { attributes = ["embedded_position", "rest_position", "plastic_strain", "damage"] }
materials.m = { density = 1000, youngs_modulus = 1e5, poisson_ratio = 0.3 }
[[bodies]]
name = "body"
solver = "embedding"
material = "m"
shape = { type = "box", min = [-0.05, -0.05, -0.05], max = [0.05, 0.05, 0.05] }
)";

inline std::string box_override(double x, double y, double z) {
  return fmt::format("bodies.0.shape={{type=box,min=[-{0},-{1},-{2}],max=[{0},{1},{2}]}}", x / 2, y / 2,
                     z / 2);
}

/// The overrides that make the body a list of points.
inline std::string points_override(const ScratchFolder& folder, const std::vector<Vec3d>& points) {
  std::string text;
  for (const Vec3d& p : points) text += fmt::format("{} {} {}\n", p.x, p.y, p.z);
  return fmt::format("bodies.0.shape={{type=points,file='{}'}}", folder.write("points.txt", text).string());
}

inline std::vector<Vec3d> lattice(const Vec3i& counts, double spacing = 0.01) {
  std::vector<Vec3d> points;
  for (int i = 0; i < counts.x * counts.y * counts.z; ++i) {
    const Vec3i cell{i % counts.x, i / counts.x % counts.y, i / counts.x / counts.y};
    points.push_back(spacing * (cast<double>(cell) - 0.5 * cast<double>(counts - splat(1))));
  }
  return points;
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
