#pragma once

#include "run/model.hpp"
#include "solvers/coupled/structure.hpp"
#include "support/readings.hpp"

namespace pliant::test {

/// A weightless body "lump" of material "m", with points 1 cm apart.
inline Scene elaston_scene(const Vec3d& size, Overrides overrides = {}) {
  overrides.insert(overrides.begin(), box_override(size.x, size.y, size.z));
  return scene_of(R"(
    simulation = { cell_size = 0.01, fps = 100, gravity = [0, 0, 0] }
    output = { attributes = ["rest_position", "plastic_strain", "mass"] }
    materials.m = { density = 1000, youngs_modulus = 1e6, poisson_ratio = 0.3 }
    bodies = [{ name = "lump", solver = "elastons", material = "m", shape = { type = "sphere", radius = 1 } }])",
                  overrides);
}

/// Holds all of the body with x from `low` to `high`.
inline std::string grip_between(double low, double high, const std::string& more = {}) {
  return fmt::format("{{body=lump,shape={{type=box,min=[{},-1,-1],max=[{},1,1]}}{}}}", low, high, more);
}

inline Model party_of(const Scene& scene) {
  return build_model(scene.description()).coupling->parties[0].model;
}

/// The mean of something over the points whose places at time 0 pass a test.
template <class Test, class Value>
Vec3d mean_where(const BodyFrame& frame, const Test& test, const Value& value) {
  const std::vector<Vec3d> rest = places_of(frame, "rest_position");
  Vec3d total{};
  double mass = 0;
  for (std::size_t i = 0; i < rest.size(); ++i) {
    const double own = test(rest[i]) ? values_of(frame, "mass")[i] : 0;
    total = total + own * value(i, rest[i]);
    mass += own;
  }
  return (1 / mass) * total;
}

template <class Test>
Vec3d mean_displacement(const BodyFrame& frame, const Test& test) {
  return mean_where(frame, test,
                    [&](std::size_t i, const Vec3d& rest) { return vec(frame.positions[i]) - rest; });
}

template <class Test>
Vec3d mean_velocity(const BodyFrame& frame, const Test& test) {
  return mean_where(frame, test, [&](std::size_t i, const Vec3d&) {
    return Vec3d{frame.velocities[i][0], frame.velocities[i][1], frame.velocities[i][2]};
  });
}

}  // namespace pliant::test
