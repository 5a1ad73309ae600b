// Times shape matching and skinning on two threads.

#include <fmt/format.h>
#include <oneapi/tbb/parallel_for.h>
#include <oneapi/tbb/task_group.h>

#include "benchmarks.hpp"
#include "cpu/kernels.hpp"
#include "geometry/make_fragment_mesh.hpp"
#include "run/backend.hpp"
#include "run/body_parts.hpp"
#include "run/validation.hpp"
#include "surface/skinned_body.hpp"
#include "timing.hpp"

namespace pliant::bench {
namespace {

constexpr double least_frames_per_second = 200, most_heap_growth = 2;
constexpr double heap_pitch = 40;  ///< m, between copies of the scene
constexpr const char* scene_file = PLIANT_SOURCE_DIR "/scenes/shape_matching/falling_heap.toml";

struct Heap {
  Scene scene = Scene::load(scene_file);
  std::vector<FragmentMesh> meshes{scene.description().bodies.size()};
  Model model = build_model(scene.description(), {}, [this] {
    return cut_bodies(scene.description(), {}, [this](std::size_t body, const CutShape& cut) {
      meshes[body] = make_fragment_mesh(cut.filled, cut.fragments);
    });
  });
};

Model side_by_side(Model model, int side) {
  const std::vector<Body> heap = std::exchange(model.bodies, {});
  for (int copy = 0; copy < side * side; ++copy) {
    const Vec3d shift = heap_pitch * cast<double>(Vec3i{copy % side, 0, copy / side});
    for (Body body : heap) {
      for (Vec3d& position : body.positions) position = position + shift;
      body.center = body.center + shift;
      model.bodies.push_back(std::move(body));
    }
  }
  return model;
}

struct Timing {
  double total = 0, reading = 0, skinning = 0, slowest = 0;
  std::size_t particles = 0;
  int frames = 0;

  double per_particle() const { return total / double(particles) / frames; }
};

/// A frame is its steps, then every body's statistics and particles on the host, then its skinned vertices.
/// As in the paper, one frame is skinned while the next is stepped; here the same two threads do both.
Timing play(const Heap& heap, int side) {
  const SimulationDescription& settings = heap.scene.description().simulation;
  const auto solver = make_solver(Backend::cpu, side_by_side(heap.model, side), {});
  cpu::Executor executor(cpu::choose_kernels("").set);
  std::vector<BodyFrame> frames(heap.meshes.size() * side * side);
  std::vector<std::optional<surface::SkinnedBody<cpu::Executor>>> skins(frames.size());
  const auto each_body = [&frames](const auto& work) {
    tbb::parallel_for(std::size_t(0), frames.size(), work);
  };
  each_body([&](std::size_t body) { skins[body].emplace(executor, heap.meshes[body % heap.meshes.size()]); });

  Timing timing{.frames = settings.frames};
  const auto skin = [&] {
    timing.skinning +=
        seconds_of([&] { each_body([&](std::size_t body) { skins[body]->skin(frames[body]); }); });
  };
  for (int frame = 1; frame <= settings.frames; ++frame) {
    const double seconds = seconds_of([&] {
      tbb::task_group skinning;
      if (frame > 1) skinning.run(skin);
      while (solver->status().time < frame / settings.fps && solver->status().failure == Failure::none)
        solver->advance_towards(frame / settings.fps);
      skinning.wait();
      timing.reading += seconds_of([&] {
        solver->statistics();
        each_body([&](std::size_t body) {
          frames[body] = solver->points(body);
          frames[body].attributes = {{"transform", 9, solver->read_array(body, "transform")}};
        });
      });
    });
    timing.total += seconds;
    timing.slowest = std::max(timing.slowest, seconds);
  }
  timing.total += seconds_of(skin);
  if (solver->status().failure != Failure::none) throw std::runtime_error("the run diverged");

  std::size_t triangles = 0;
  for (std::size_t body = 0; body < frames.size(); ++body) {
    frames[body].attributes.push_back({"angular_velocity", 3, solver->read_array(body, "angular_velocity")});
    triangles += skins[body]->surface(frames[body]).triangles.size();
    timing.particles += frames[body].ids.size();
  }
  const double ms = 1e3 / settings.frames;
  fmt::print(
      "{} bodies, {} particles, {} triangles at the end, {:.3g} steps a frame: {:.3g} ms a frame, the "
      "slowest {:.3g}\n",
      frames.size(), timing.particles, triangles, double(solver->status().steps) / settings.frames,
      ms * timing.total, 1e3 * timing.slowest);
  fmt::print("  reading {:.3g}, skinning {:.3g}", ms * timing.reading, ms * timing.skinning);
  for (const auto& [stage, seconds] : solver->stage_seconds()) fmt::print(", {} {:.3g}", stage, ms * seconds);
  fmt::print("\n");
  return timing;
}

}  // namespace

bool time_shape_matching(int side) {
  if (!validate(Scene::load(scene_file, {"simulation.cell_size=0.6"}), {.backend = "cpu"}, 70).passes())
    throw std::runtime_error("cpu differs from the reference, so its time would mean nothing");
  std::optional<Heap> heap;
  fmt::print("cutting into fragments: {:.2f} s\n", seconds_of([&heap] { heap.emplace(); }));
  std::vector<Timing> runs{play(*heap, 1), play(*heap, 1), play(*heap, 1)};
  std::ranges::sort(runs, {}, &Timing::total);
  const Timing& median = runs[1];
  const double rate = median.frames / median.total;
  fmt::print("median: {:.0f} frames a second (target: at least {})\n", rate, least_frames_per_second);
  if (side == 1) return rate >= least_frames_per_second;

  const double growth = play(*heap, side).per_particle() / median.per_particle();
  fmt::print("{:.2f} times the time per particle (target: at most {})\n", growth, most_heap_growth);
  return rate >= least_frames_per_second && growth <= most_heap_growth;
}

}  // namespace pliant::bench
