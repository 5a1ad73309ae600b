#pragma once

// The solvers, for the tests that every one of them must pass. A new solver adds its line here.

#include <gtest/gtest.h>

#include <filesystem>
#include <map>
#include <ostream>
#include <string>

#include "support/scratch_folder.hpp"

namespace pliant::test {

struct SolverCase {
  std::string name;
  /// A small scene that uses all of the solver's state. It has a body "lump", a moving collider "paddle",
  /// friction, a grip, a domain that removes points, and an emitter if the solver can pour.
  std::string scene;
  double brief_fps;  ///< at which two frames are a few batches of steps

  friend std::ostream& operator<<(std::ostream& out, const SolverCase& c) { return out << c.name; }
};

inline const std::string shared_obstacles = R"(
domain = { min = [-0.12, -1, -1], max = [1, 1, 1] }
grips = [{ name = "pin", body = "lump", shape = { type = "sphere", center = [0, 0.08, 0], radius = 0.025 }, motion = { angular_velocity = [0, 20, 0] }, release = 0.05 }]

[[colliders]]
name = "floor"
shape = { type = "plane", point = [0, 0, 0], normal = [0, 1, 0] }
friction = 0.5

[[colliders]]
name = "paddle"
shape = { type = "box", min = [0.05, 0, -0.1], max = [0.06, 0.1, 0.1] }
friction = 0.3
motion = { velocity = [-0.8, 0, 0] }
)";

inline const std::string meshes_and_particles = R"(
output = { formats = ["vtu", "ply"], attributes = ["rest_position", "stress", "mass"] }
materials.putty = { preset = "clay", youngs_modulus = 2e5, fracture_strain = 0.4 }
bodies = [
  { name = "lump", solver = "lagrangian", material = "putty", shape = { type = "box", min = [-0.03, 0.003, -0.02], max = [0.03, 0.07, 0.02] }, velocity = [-1, -1, 0] },
  { name = "ball", solver = "lagrangian", material = "jelly", shape = { type = "box", min = [-0.11, 0.02, 0.1], max = [-0.07, 0.05, 0.13] }, velocity = [-0.5, 0, 0] },
  { name = "stream", material = "water", shape = { type = "sphere", center = [-0.06, 0.06, 0], radius = 0.012 }, velocity = [-1, -0.5, 0], emit = { start = 0.01, until = 0.05 } },
  { name = "spectator", solver = "lagrangian", material = "filler", shape = { type = "box", min = [0.2, 0.003, 0.3], max = [0.23, 0.03, 0.33] } },
])";

inline const SolverCase solver_cases[] = {{"mpm", R"(
simulation = { cell_size = 0.02, fps = 50, frames = 8 }
output = { formats = ["vtu", "ply"], attributes = ["rest_position", "stress", "plastic_strain"] }
bodies = [
  { name = "lump", material = "sand", shape = { type = "sphere", center = [0, 0.04, 0], radius = 0.04 }, velocity = [-1, -1, 0] },
  { name = "stream", material = "water", shape = { type = "sphere", center = [-0.06, 0.06, 0], radius = 0.015 }, velocity = [-1, -0.5, 0], emit = { start = 0.01 } },
])" + shared_obstacles,
                                           150},
                                          {"embedding", R"(
simulation = { cell_size = 0.02, fps = 50, frames = 8 }
output = { formats = ["vtu", "ply"], attributes = ["embedded_position", "stress", "plastic_strain"] }
bodies = [
  { name = "lump", solver = "embedding", material = "clay", shape = { type = "sphere", center = [0, 0.05, 0], radius = 0.05 }, velocity = [-1, -2, 0] },
  { name = "ball", solver = "embedding", material = "rubber", shape = { type = "sphere", center = [-0.09, 0.03, 0], radius = 0.03 }, velocity = [-2, 0, 0] },
  { name = "brick", solver = "embedding", material = "clay", shape = { type = "box", min = [-0.04, 0, 0.12], max = [0.04, 0.06, 0.18] }, velocity = [0, 0, -3] },
  { name = "spectator", solver = "embedding", material = "snow", shape = { type = "box", min = [0.2, 0, 0.3], max = [0.28, 0.08, 0.38] } },
])" + shared_obstacles,
                                           400},
                                          {"shape_matching", R"(
simulation = { cell_size = 0.02, fps = 50, frames = 8 }
output = { formats = ["vtu", "ply"], attributes = ["plastic_deformation", "stress", "damage"] }
materials.putty = { preset = "clay", youngs_modulus = 3e5, fracture_strain = 0.15 }
bodies = [
  { name = "lump", solver = "shape_matching", material = "putty", shape = { type = "sphere", center = [0, 0.05, 0], radius = 0.05 }, velocity = [-1, -2, 0] },
  { name = "ball", solver = "shape_matching", material = "jelly", shape = { type = "sphere", center = [-0.09, 0.03, 0], radius = 0.03 }, velocity = [-2, 0, 0] },
  { name = "brick", solver = "shape_matching", material = "putty", shape = { type = "box", min = [-0.04, 0, 0.06], max = [0.04, 0.06, 0.12] }, velocity = [0, 0, -3] },
  { name = "spectator", solver = "shape_matching", material = "jelly", shape = { type = "box", min = [0.2, 0, 0.3], max = [0.26, 0.06, 0.36] } },
])" + shared_obstacles,
                                           70},
                                          {"lagrangian",
                                           R"(
simulation = { cell_size = 0.02, fps = 50, frames = 8 }
materials.filler = { preset = "jelly" })" + meshes_and_particles +
                                               shared_obstacles,
                                           400},
                                          {"implicit",
                                           R"(
simulation = { cell_size = 0.02, fps = 50, frames = 8, integrator = "implicit" }
materials.filler = { preset = "rubber" })" + meshes_and_particles +
                                               shared_obstacles,
                                           150},
                                          {"structured", R"(
simulation = { cell_size = 0.02, fps = 50, frames = 8 }
output = { formats = ["vtu", "ply"], attributes = ["rest_position", "stress", "angular_velocity"] }
materials.dough = { preset = "clay", youngs_modulus = 1e4, yield_stress = 2e3 }
bodies = [
  { name = "lump", solver = "fem", material = "dough", shape = { type = "box", min = [-0.03, 0.003, -0.02], max = [0.03, 0.07, 0.02] }, velocity = [-0.5, -1, 0] },
  { name = "brick", solver = "rigid", material = "rubber", shape = { type = "box", min = [-0.02, 0.003, 0.023], max = [0.02, 0.04, 0.05] }, velocity = [0, 0, -0.5] },
  { name = "tuft", solver = "hair", material = "jelly", radius = 5e-4, shape = { type = "box", min = [-0.06, 0, -0.01], max = [-0.04, 0.003, 0.01] }, grow = { count = 12, length = 0.08, towards = [0, 1, 0], spread = 5 }, velocity = [0.3, 0, 0] },
  { name = "flag", solver = "cloth", material = "jelly", shape = { type = "box", min = [-0.115, 0.003, -0.024], max = [0.01, 0.07, -0.023] }, velocity = [-0.3, 0, 0.3] },
])" + shared_obstacles,
                                           140},
                                          {"coupled", R"(
simulation = { cell_size = 0.02, fps = 50, frames = 8 }
output = { formats = ["vtu", "ply"], attributes = ["rest_position", "stress", "mass"] }
materials.dough = { preset = "clay", youngs_modulus = 1e4, yield_stress = 2e3 }
materials.syrup = { preset = "water", bulk_modulus = 2e4 }
bodies = [
  { name = "lump", solver = "fem", integrator = "implicit", material = "dough", shape = { type = "box", min = [-0.03, 0.003, -0.02], max = [0.03, 0.07, 0.02] }, velocity = [-0.5, -1, 0] },
  { name = "stream", material = "syrup", shape = { type = "sphere", center = [-0.05, 0.06, 0], radius = 0.012 }, velocity = [0.5, -0.5, 0], emit = { until = 0.05 } },
  { name = "drop", material = "dough", phase = "other", shape = { type = "sphere", center = [-0.055, 0.02, 0], radius = 0.018 }, velocity = [-1, 0, 0] },
  { name = "ball", solver = "embedding", material = "jelly", shape = { type = "sphere", center = [0, 0.03, 0.05], radius = 0.028 }, velocity = [0, 0, -1] },
  { name = "brick", solver = "shape_matching", material = "jelly", shape = { type = "box", min = [-0.03, 0, -0.065], max = [0.03, 0.04, -0.022] }, velocity = [0, 0, 1] },
])" + shared_obstacles,
                                           90},
                                          {"elastons", R"(
simulation = { cell_size = 0.02, fps = 50, frames = 8 }
output = { formats = ["vtu", "ply"], attributes = ["rest_position", "stress", "plastic_strain"] }
materials.dough = { preset = "clay", youngs_modulus = 2e4, yield_stress = 500, hardening_modulus = 2e3 }
bodies = [
  { name = "lump", solver = "elastons", material = "dough", shape = { type = "box", min = [-0.02, 0.003, -0.01], max = [0.02, 0.08, 0.01] }, velocity = [-0.5, -1, 0] },
  { name = "flag", solver = "elastons", material = "dough", shape = { type = "box", min = [-0.115, 0.003, -0.024], max = [-0.03, 0.04, -0.022] }, velocity = [-0.5, 0, 0.3] },
])" + shared_obstacles + R"(
[[colliders]]
name = "wire"
shape = { type = "capsule", start = [-0.072, 0.035, -0.1], end = [-0.072, 0.035, 0.1], radius = 0.001 }
cuts = true
motion = { velocity = [0, -1, 0], until = 0.03 }
)",
                                           70}};

inline auto every_solver() { return ::testing::ValuesIn(solver_cases); }

/// The bytes of every file of a run but those that hold times: run.json and the checkpoints.
inline std::map<std::string, std::string> results_in(const std::filesystem::path& folder) {
  std::map<std::string, std::string> files;
  for (const auto& entry : std::filesystem::recursive_directory_iterator(folder)) {
    const std::string name = entry.path().lexically_relative(folder).string();
    if (entry.is_regular_file() && name != "run.json" && !name.starts_with("checkpoints/checkpoint_"))
      files[name] = read_bytes(entry);
  }
  return files;
}

inline ::testing::AssertionResult same_results(const std::filesystem::path& folder,
                                               const std::filesystem::path& expected_folder) {
  std::map<std::string, std::string> files = results_in(folder);
  for (const auto& [name, bytes] : results_in(expected_folder)) {
    const auto file = files.extract(name);
    if (!file || file.mapped() != bytes)
      return ::testing::AssertionFailure() << name << (file ? " differs" : " is missing");
  }
  if (!files.empty()) return ::testing::AssertionFailure() << files.begin()->first << " is left over";
  return ::testing::AssertionSuccess();
}

}  // namespace pliant::test
