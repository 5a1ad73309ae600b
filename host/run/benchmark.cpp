#include "run/benchmark.hpp"

#include <fmt/format.h>

#include <array>

#include "pliant/error.hpp"
#include "run/validation.hpp"
#include "scene/description.hpp"

namespace pliant {
namespace {

constexpr std::array scenes{
#include "benchmark_scenes.inc"
};

constexpr double check_coarsening = 8;
constexpr int check_steps = 20;

Scene coarsened(const BenchmarkScene& scene, double factor) {
  const std::string text(scene.text), file = fmt::format("{}.toml", scene.name);
  const double cell_size = Scene::parse(text, file).description().simulation.cell_size;
  return Scene::parse(text, file, {fmt::format("simulation.cell_size={}", factor * cell_size)});
}

}  // namespace

std::span<const BenchmarkScene> benchmark_scenes() { return scenes; }

BenchmarkResult run_benchmark(const BenchmarkScene& scene, const SimulationOptions& options,
                              double coarsening) {
  const Validation check = validate(coarsened(scene, check_coarsening), options, check_steps);
  if (!check.passes()) {
    throw RunError(fmt::format(
        "{} differs from the reference on {}, so its time would mean nothing; see `pliant validate`",
        check.backend, scene.name));
  }
  const Scene full = coarsened(scene, coarsening);
  Simulation simulation(full, options);
  while (simulation.frame() < full.description().simulation.frames) simulation.advance_frame();
  BenchmarkResult result{simulation.backend(), 0, simulation.effort()};
  for (const BodyStatistics& body : simulation.statistics()) result.points += body.points;
  return result;
}

}  // namespace pliant
