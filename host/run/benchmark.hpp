#pragma once

#include <span>
#include <string>
#include <string_view>

#include "pliant/simulation.hpp"

namespace pliant {

/// One of bench/scenes/, built into the program.
struct BenchmarkScene {
  std::string_view name;
  std::string_view text;
};

std::span<const BenchmarkScene> benchmark_scenes();

struct BenchmarkResult {
  std::string backend;
  std::size_t points = 0;
  Effort effort;

  double particle_steps_per_second() const { return double(effort.particle_steps) / effort.seconds; }
};

/// Times all of a scene's frames, with its cells `coarsening` times their size. A small copy of the scene is
/// first checked against the reference, and RunError is thrown if they differ.
BenchmarkResult run_benchmark(const BenchmarkScene& scene, const SimulationOptions& options,
                              double coarsening);

}  // namespace pliant
