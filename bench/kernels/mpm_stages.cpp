// MPM's transfer, which on the CPU also updates the grid, and binning, by the solver's own timers. An item is
// a particle-step, so the times of the two add up to that of a step.

#include "benchmarks.hpp"
#include "kernels/registry.hpp"
#include "run/validation.hpp"
#include "timing.hpp"

namespace pliant::bench {
namespace {

/// A cube of particles on cells of 1 cm.
struct Filling {
  const char* name;
  double spacing;
  int side;  ///< particles
};

// 512 particles to a block of 4³ cells, and 8.
constexpr Filling fillings[] = {{"full_bins", 0.005, 48}, {"sparse_bins", 0.02, 24}};
constexpr int timed_frames = 4;

/// It spins, so that it strains, and drifts by half a cell in each frame of 20 steps.
Scene spinning_cube(double spacing, int side) {
  const double size = spacing * side;
  return Scene::parse(fmt::format(R"(
simulation = {{ cell_size = 0.01, fps = 500, time_step = 1e-4, gravity = [0, 0, 0] }}
[[bodies]]
material = "clay"
shape = {{ type = "box", min = [0, 0, 0], max = [{0}, {0}, {0}] }}
spacing = {1}
velocity = [1, 1, 1]
angular_velocity = [0, {2}, 0]
)",
                                  size, spacing, 2 / size));
}

void time_stage(benchmark::State& state, const cpu::Kernels& kernels, const char* stage,
                const Filling& filling) {
  const SimulationOptions options{
      .backend = "cpu", .threads = thread_count, .instruction_set = std::string(kernels.instruction_set)};
  require_agreement(validate(spinning_cube(filling.spacing, 6), options, 30).passes(), "the MPM step");

  Simulation simulation(spinning_cube(filling.spacing, filling.side), options);
  simulation.advance_frame();  // touches all the memory once
  const Effort first = simulation.effort();
  while (state.KeepRunning()) {
    const double before = simulation.effort().stages.at(stage);
    simulation.advance_frame();
    state.SetIterationTime(simulation.effort().stages.at(stage) - before);
  }
  state.SetItemsProcessed(std::int64_t(simulation.effort().particle_steps - first.particle_steps));
}

}  // namespace

void add_mpm_stages() {
  for (const char* stage : {"transfer", "bin"}) {
    for (const Filling& filling : fillings) {
      const auto run = [stage, filling](benchmark::State& state, const cpu::Kernels& kernels) {
        time_stage(state, kernels, stage, filling);
      };
      // Left to choose, Google Benchmark would run a cheap stage's scene for minutes.
      for (auto* added : add_for_each_set(fmt::format("{}/{}", stage, filling.name), run))
        added->UseManualTime()->Iterations(timed_frames);
    }
  }
}

}  // namespace pliant::bench
