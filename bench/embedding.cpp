// Times deformation embedding and its neighbour search on two threads.

#include <fmt/format.h>

#include <nanoflann.hpp>
#include <random>

#include "benchmarks.hpp"
#include "cpu/kernels.hpp"
#include "run/backend.hpp"
#include "run/model.hpp"
#include "run/validation.hpp"
#include "solvers/neighbors/search.hpp"
#include "timing.hpp"

namespace pliant::bench {
namespace {

constexpr double most_embedding_frame_seconds = 0.5, most_embedding_growth = 2;
constexpr int scaling_steps = 64;

/// With so many particles along a side, and the step shortened to match.
Scene plastic_cube(int side) {
  return Scene::load(PLIANT_SOURCE_DIR "/bench/scenes/plastic_cube.toml",
                     {fmt::format("simulation.cell_size={}", 1.0 / side),
                      fmt::format("simulation.time_step={}", 1e-2 / side)});
}

bool time_frames() {
  const Scene scene = plastic_cube(20);
  Simulation simulation(scene, {.backend = "cpu", .threads = thread_count});
  std::vector<double> frames(scene.description().simulation.frames);
  for (double& seconds : frames) seconds = seconds_of([&] { simulation.advance_frame(); });
  const double mean = std::accumulate(frames.begin(), frames.end(), 0.0) / double(frames.size());
  fmt::print(
      "8,000 particles, {} steps a frame: {:.3f} s a frame (target: at most {}); the slowest took {:.3f} s\n",
      simulation.effort().steps / frames.size(), mean, most_embedding_frame_seconds,
      std::ranges::max(frames));
  return mean <= most_embedding_frame_seconds;
}

/// Returns the time per particle and step.
double time_impact(int side) {
  Model model = build_model(plastic_cube(side).description());
  const double until = scaling_steps * model.policy.largest_step;
  const auto solver = make_solver(Backend::cpu, std::move(model), {});
  const double seconds = seconds_of([&] {
    while (solver->status().time < until && solver->status().failure == Failure::none)
      solver->advance_towards(until);
  });
  const double each = seconds / double(solver->status().particle_steps);
  fmt::print("{:7} particles, {} steps: {:.2f} µs a particle-step", side * side * side,
             solver->status().steps, 1e6 * each);
  for (const auto& [name, count] : solver->solve_counts())
    fmt::print("; {} {} solves of {:.1f} iterations", count.solves, name,
               double(count.iterations) / double(count.solves));
  fmt::print("\n");
  return each;
}

struct Cloud {
  std::vector<Vec4f> points;

  // What nanoflann asks of a data set.
  std::size_t kdtree_get_point_count() const { return points.size(); }
  float kdtree_get_pt(std::size_t i, std::size_t axis) const { return points[i].xyz[int(axis)]; }
  template <class Box>
  bool kdtree_get_bbox(Box& /*box*/) const {
    return false;
  }
};

/// Both sides build their structure and find every point's 32 nearest, with no radius to help.
bool race_nanoflann(const char* name, const Cloud& cloud) {
  using Tree = nanoflann::KDTreeSingleIndexAdaptor<nanoflann::L2_Simple_Adaptor<float, Cloud>, Cloud, 3,
                                                   std::uint32_t>;
  constexpr std::size_t wanted = neighbors::list_size + 1;
  const std::size_t count = cloud.points.size();
  cpu::Executor executor(cpu::choose_kernels("").set);
  neighbors::Search<cpu::Executor> search(executor, count);
  executor.upload(search.points(), cloud.points.data());
  std::vector<std::uint32_t> indices(wanted * count);
  std::vector<float> distances(wanted * count);
  double ours = unlimited, theirs = unlimited;
  for (int round = 0; round < 3; ++round) {
    neighbors::Query<cpu::Executor> found;
    ours = std::min(ours, seconds_of([&] { found = search.run(executor); }));
    theirs = std::min(theirs, seconds_of([&] {
                        const Tree tree(3, cloud);
                        executor.for_each(count, [&](std::size_t i) {
                          tree.knnSearch(&cloud.points[i].xyz.x, wanted, &indices[wanted * i],
                                         &distances[wanted * i]);
                        });
                      }));
    for (std::size_t i = 0; i < count; ++i) {
      if (std::abs(found.cutoffs[i] / distances[wanted * i + wanted - 1] - 1) > 1e-5)
        throw std::runtime_error("the two searches disagree");
    }
  }
  fmt::print(
      "{:7} points, {}: {:.2f} µs a point, nanoflann {:.2f} µs: {:.1f} times as fast (target: at least 1)\n",
      count, name, 1e6 * ours / double(count), 1e6 * theirs / double(count), theirs / ours);
  return ours <= theirs;
}

bool time_searches(int side) {
  Cloud even, clustered;
  const Shape cube = placed_box({}, splat(double(side)), {});
  for (const Vec3d& point : sample(cube, 1, Sampling::poisson, 0).positions)
    even.points.push_back({cast<float>(point), 1e30f});
  std::mt19937 random(1);
  std::normal_distribution<float> normal;
  for (std::size_t i = 0; i < even.points.size(); ++i) {
    const std::size_t cluster = 8 * i / even.points.size();
    const Vec3f offset{normal(random), normal(random), normal(random)};
    clustered.points.push_back({Vec3f{float(cluster), 0, 0} + std::exp2(-float(cluster)) * offset, 1e30f});
  }
  const bool wins = race_nanoflann("blue noise", even);
  return race_nanoflann("clustered", clustered) && wins;
}

}  // namespace

bool time_embedding(double most_particles) {
  if (!validate(plastic_cube(6), {.backend = "cpu"}, 50).passes())
    throw std::runtime_error("cpu differs from the reference, so its time would mean nothing");
  bool met = time_frames();
  double last = unlimited;
  for (const int side : {20, 43, 93}) {
    if (side * side * side > 1.01 * most_particles) break;
    const double each = time_impact(side);
    if (last < unlimited)
      fmt::print("        {:.2f} times the last (target: at most {})\n", each / last, most_embedding_growth);
    met = time_searches(side) && met && each <= most_embedding_growth * last;
    last = each;
  }
  return met;
}

}  // namespace pliant::bench
