#pragma once

#include <fmt/format.h>
#include <gtest/gtest.h>

#include <string>
#include <vector>

#include "cpu/kernels.hpp"
#include "pliant/simulation.hpp"
#include "run/backend.hpp"

namespace pliant::test {

inline const std::string floor_toml = R"(
[[colliders]]
name = "floor"
shape = { type = "plane", point = [0, 0, 0], normal = [0, 1, 0] }
)";

inline Scene scene_of(const std::string& text, const std::vector<std::string>& overrides = {}) {
  return Scene::parse(text, "test.toml", overrides);
}

inline Simulation simulate(const Scene& scene, int frames,
                           const SimulationOptions& options = {.backend = "cpu"}) {
  Simulation simulation(scene, options);
  while (simulation.frame() < frames) simulation.advance_frame();
  return simulation;
}

inline Vec3d vec(const std::array<double, 3>& a) { return {a[0], a[1], a[2]}; }

/// Every way to run the fast code here: each instruction set, the emulator, and a GPU if there is one.
inline std::vector<SimulationOptions> fast_backends() {
  std::vector<SimulationOptions> all{{.backend = "cuda-emulated"}};
  for (const cpu::Kernels& kernels : cpu::available_kernels()) {
    all.push_back({.backend = "cpu", .instruction_set = std::string(kernels.instruction_set)});
  }
  if (!list_gpus().devices.empty()) all.push_back({.backend = "cuda"});
  return all;
}

/// Those fit for thousands of steps.
inline std::vector<SimulationOptions> real_backends() {
  std::vector<SimulationOptions> all{{.backend = "cpu"}};
  if (!list_gpus().devices.empty()) all.push_back({.backend = "cuda"});
  return all;
}

inline std::vector<SimulationOptions> all_backends() {
  std::vector<SimulationOptions> all = fast_backends();
  all.push_back({.backend = "reference"});
  return all;
}

inline std::string label(const SimulationOptions& options) {
  return options.backend + " " + options.instruction_set;
}

/// Puts a measured value in the test report (--gtest_output), and returns it.
inline double measured(const std::string& name, double value) {
  ::testing::Test::RecordProperty(name, fmt::format("{:.4g}", value));
  return value;
}

}  // namespace pliant::test
