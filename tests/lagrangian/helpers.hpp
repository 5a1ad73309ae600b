#pragma once

#include "support/readings.hpp"

namespace pliant::test {

inline const std::string as_mesh = "bodies.0.solver=lagrangian",
                         implicitly = "simulation.integrator=implicit";

/// A bar along x with a free length of `length`, between the grips "left" and "right".
inline Scene gripped_bar(double length, double width, double speed, const Overrides& overrides) {
  return scene_of(fmt::format(R"(
    simulation = {{ cell_size = 0.01, fps = 100, gravity = [0, 0, 0] }}
    output = {{ attributes = ["rest_position", "damage", "mass"] }}
    materials.m = {{ density = 1000, youngs_modulus = 1e6, poisson_ratio = 0.3 }}
    bodies = [{{ name = "bar", material = "m", shape = {{ type = "box", min = [-0.02, 0, 0], max = [{end}, {width}, {width}] }} }}]
    grips = [
      {{ name = "left", body = "bar", shape = {{ type = "box", min = [-1, -1, -1], max = [0, 1, 1] }} }},
      {{ name = "right", body = "bar", shape = {{ type = "box", min = [{length}, -1, -1], max = [9, 1, 1] }}, motion = {{ velocity = [{speed}, 0, 0] }} }},
    ])",
                              fmt::arg("length", length), fmt::arg("end", length + 0.02),
                              fmt::arg("width", width), fmt::arg("speed", speed)),
                  overrides);
}

inline double pull_on_left(const Simulation& simulation) { return simulation.forces().front().value[0]; }

}  // namespace pliant::test
