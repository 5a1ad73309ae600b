#include <fmt/format.h>

#include "cli/commands.hpp"
#include "run/disk_budget.hpp"
#include "run/memory_budget.hpp"
#include "run/model.hpp"
#include "run/threads.hpp"

namespace pliant::cli {
namespace {

ExitStatus check(const Arguments& arguments, Console& console) {
  const SimulationOptions options = simulation_options(arguments, console);
  const Scene loaded = load_scene(arguments);
  const SceneDescription& scene = loaded.description();
  const Backend backend = choose_backend(options);
  check_memory(scene, backend, options.device);
  for (const std::string& warning : scene.warnings) console.warn(warning);
  const Model model = Threads(options.threads).run([&] { return build_model(scene, options.warn); });

  std::size_t points = 0;
  for (std::size_t i = 0; i < model.bodies.size(); ++i) {
    const Body& body = model.bodies[i];
    const std::size_t count = body.first_count() + std::size_t(body.poured_points);
    double volume = double(count - body.first_count()) * body.point_volume;
    for (std::size_t id = 0; id < body.positions.size(); ++id) volume += body.volume_of(id);
    for (const std::uint32_t id : body.oriented.left_out) volume -= body.volume_of(id);
    fmt::print("body {}: {} points, {:.4g} kg{}\n", scene.bodies[i].name, count,
               volume * body.material.density, scene.bodies[i].emit ? ", poured by the last frame" : "");
    points += count;
  }
  const MemoryNeed need = estimate_memory(scene, backend);
  const double stable = first_stable_step(model);
  const double steps = steps_to_cover(model.policy, stable, 1 / scene.simulation.fps);
  if (const auto warning = subdivision_warning(scene, stable)) console.warn(*warning);
  fmt::print("points: {}\n", points);
  fmt::print("memory: about {}{} on {}\n", format_bytes(need.host),
             need.device > 0 ? ", and " + format_bytes(need.device) + " of device memory," : "",
             backend_name(backend));
  const DiskNeed disk = estimate_disk(scene);
  fmt::print("disk: about {} for frames and tables, and up to {} for checkpoints\n",
             format_bytes(disk.results), format_bytes(disk.checkpoints));
  fmt::print("substeps per frame: {:.0f}, of {:.3g} s each, at the start\n", steps,
             1 / (scene.simulation.fps * steps));
  if (model.solver == SolverKind::shape_matching)
    fmt::print("passes per substep: {:.0f}\n",
               std::ceil(1 / (scene.simulation.fps * steps * first_pass(model)) - 1e-4));
  fmt::print("work: about {} particle-steps for {} frames\n",
             format_count(steps * double(points) * scene.simulation.frames), scene.simulation.frames);
  return success;
}

}  // namespace

Command check_command() {
  return {"check", "SCENE", "Check a scene and size it, without running it",
          with_backend_options({set_option()}), check};
}

}  // namespace pliant::cli
