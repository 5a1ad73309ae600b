#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "cli/commands.hpp"
#include "cpu/kernels.hpp"
#include "pliant/error.hpp"
#include "run/backend.hpp"
#include "run/benchmark.hpp"
#include "run/run.hpp"
#include "run/threads.hpp"

namespace pliant::cli {
namespace {

std::vector<BenchmarkScene> chosen_scenes(const Arguments& arguments) {
  const std::optional<std::string> wanted = arguments.text("scene");
  std::vector<BenchmarkScene> scenes;
  std::vector<std::string_view> names;
  for (const BenchmarkScene& scene : benchmark_scenes()) {
    if (!wanted || *wanted == scene.name) scenes.push_back(scene);
    names.push_back(scene.name);
  }
  if (scenes.empty())
    throw InputError(
        fmt::format("there is no benchmark '{}'; choose from {}", *wanted, fmt::join(names, ", ")));
  return scenes;
}

std::string hardware(Backend backend, const SimulationOptions& options) {
  if (backend == Backend::cuda) return list_gpus().devices.at(options.device).name;
  if (backend == Backend::cuda_emulated) return "an emulator, whose speed says nothing of a GPU's";
  if (backend == Backend::reference) return "1 thread";
  return fmt::format("{} threads, {}", Threads(options.threads).count(),
                     cpu::choose_kernels(options.instruction_set).instruction_set);
}

ExitStatus bench(const Arguments& arguments, Console& console) {
  const SimulationOptions options = simulation_options(arguments, console);
  const Backend backend = choose_backend(options);
  const std::vector<BenchmarkScene> scenes = chosen_scenes(arguments);
  const bool slow = backend == Backend::reference || backend == Backend::cuda_emulated;
  const double coarsening = arguments.number("coarsen").value_or(slow ? 8 : 1);
  if (coarsening <= 0) throw InputError("--coarsen must be over 0");

  const bool table = !arguments.has("json");
  if (table) {
    fmt::print("{} on {}\n{:<18}{:>10}{:>8}{:>10}{:>20}\n", backend_name(backend), hardware(backend, options),
               "scene", "points", "steps", "seconds", "particle-steps/s");
  }
  nlohmann::ordered_json report{{"format", 1},
                                {"version", version},
                                {"backend", backend_name(backend)},
                                {"hardware", hardware(backend, options)}};
  for (const BenchmarkScene& scene : scenes) {
    const BenchmarkResult result = run_benchmark(scene, options, coarsening);
    const Effort& effort = result.effort;
    report["scenes"].push_back({{"name", scene.name},
                                {"points", result.points},
                                {"steps", effort.steps},
                                {"seconds", effort.seconds},
                                {"particle_steps_per_second", result.particle_steps_per_second()},
                                {"stages", effort.stages}});
    if (table) {
      fmt::print("{:<18}{:>10}{:>8}{:>10.2f}{:>20}\n", scene.name, result.points, effort.steps,
                 effort.seconds, format_count(result.particle_steps_per_second()));
      std::fflush(stdout);
    }
  }
  if (!table) fmt::print("{}\n", report.dump(2));
  return success;
}

}  // namespace

Command bench_command() {
  return {
      "bench", "", "Time the standard scenes on this machine",
      with_backend_options(
          {{"", "json", "", "Print JSON, with the time of each stage"},
           {"Scene", "scene", "NAME", "Only dense_block, thin_splash or mixed_materials"},
           {"Scene", "coarsen", "FACTOR",
            "Multiplies the cell size (default: 1, or 8 on reference and cuda-emulated). 0.5 suits a GPU"}}),
      bench};
}

}  // namespace pliant::cli
