#include "pliant/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <set>

#include "run/attributes.hpp"
#include "run/backend.hpp"
#include "run/divergence.hpp"
#include "run/emitters.hpp"
#include "run/memory_budget.hpp"
#include "run/mpm_model.hpp"
#include "run/threads.hpp"
#include "solvers/stage_timer.hpp"

namespace pliant {

struct Simulation::State {
  State(const Scene& loaded, const SimulationOptions& given)
      : owner(loaded), options(given), backend(choose_backend(given)), threads(given.threads) {
    check_memory(scene, backend, options.device);
    for (const std::string& warning : scene.warnings) warn(warning);
    threads.run([this] { start(); });
  }

  void start() {
    mpm::Model model = build_mpm_model(scene, options.warn);
    const bool keep_positions = std::ranges::count(scene.output.attributes, "rest_position") > 0;
    for (const mpm::Body& body : model.bodies) {
      rest.push_back({body.material, body.point_volume,
                      keep_positions ? body.positions : std::vector<Vec3d>(), body.grip});
      given_counts.push_back(body.positions.size());
    }
    emitters.emplace(scene);
    emitters->on_pour = [this, keep_positions](std::size_t body, const std::vector<Vec3d>& points) {
      given_counts[body] += points.size();
      if (keep_positions)
        rest[body].positions.insert(rest[body].positions.end(), points.begin(), points.end());
    };
    warn_if_subdivided(first_stable_step(model));
    solver = make_solver(backend, std::move(model), options);
    statistics = solver->statistics();
    energy_watch.emplace(scene, statistics);
    impulses = solver->impulses();
    measure_forces();
    warn_if_removed();
  }

  bool advance_frame(const std::function<bool(double, std::uint64_t)>& keep_going) {
    const double until = (frame + 1) / scene.simulation.fps;
    SolverStatus status = solver->status();
    while (status.time < until) {
      if (keep_going && !keep_going(status.time, status.particle_steps)) {
        statistics = solver->statistics();
        return false;
      }
      {
        const StageTimer timer(seconds);
        emitters->advance_towards(*solver, until);
      }
      status = solver->status();
      check_status(scene, status);
      warn_if_subdivided(status.smallest_stable_step);
    }
    statistics = solver->statistics();
    energy_watch->check(statistics, status);
    frame += 1;
    measure_forces();
    warn_if_removed();
    return true;
  }

  void measure_forces() {
    const std::vector<Vec3d> now = solver->impulses();
    const std::vector<std::string> names = obstacle_names(scene);
    forces.clear();
    for (std::size_t i = 0; i < names.size(); ++i) {
      if (forces.empty() || forces.back().name != names[i]) forces.push_back({names[i], {}});
      for (int axis = 0; axis < 3; ++axis)
        forces.back().value[axis] += (now[i][axis] - impulses[i][axis]) * scene.simulation.fps;
    }
    impulses = now;
  }

  /// Inside the solver a held point carries the grid's velocity, though it moves with its grip.
  void show_grip_velocities(std::size_t body, BodyFrame& points) const {
    const double time = solver->status().time;
    for (std::size_t i = 0; i < points.ids.size() && !rest[body].grip.empty(); ++i) {
      const int held_by = rest[body].grip[points.ids[i]];
      if (held_by < 0 || time > scene.grips[held_by].release) continue;
      const auto& [x, y, z] = points.positions[i];
      const Vec3f velocity = cast<float>(velocity_at(scene.grips[held_by].motion, time, {x, y, z}));
      points.velocities[i] = {velocity.x, velocity.y, velocity.z};
    }
  }

  void warn(const std::string& message) const {
    if (options.warn) options.warn(message);
  }

  void warn_if_subdivided(double stable) {
    const std::optional<std::string> warning =
        warned_of_step ? std::nullopt : subdivision_warning(scene, stable);
    if (!warning) return;
    warn(*warning);
    warned_of_step = true;
  }

  void warn_if_removed() {
    // With kill volumes, losing points is what the user asked for.
    for (std::size_t i = 0; i < statistics.size() && scene.kill_volumes.empty(); ++i) {
      if (statistics[i].points == given_counts[i] || !warned_of_loss.insert(i).second) continue;
      warn(fmt::format(
          "body '{}' has lost points through the edge of the domain by frame {}; stats.csv counts those left",
          scene.bodies[i].name, frame));
    }
  }

  Scene owner;
  const SceneDescription& scene = owner.description();
  SimulationOptions options;
  Backend backend;
  Threads threads;
  std::vector<mpm::Body> rest;  ///< the bodies as sampled, with positions only if the output needs them
  std::unique_ptr<Solver> solver;
  std::optional<Emitters> emitters;
  std::optional<EnergyWatch> energy_watch;

  int frame = 0;
  double seconds = 0;
  std::vector<BodyStatistics> statistics;
  std::vector<Vec3d> impulses;  ///< at the last frame
  std::vector<Force> forces;
  bool warned_of_step = false;
  std::set<std::size_t> warned_of_loss;
  std::vector<std::size_t> given_counts;  ///< the points that each body has been given
};

Simulation::Simulation(const Scene& scene, const SimulationOptions& options)
    : state_(std::make_unique<State>(scene, options)) {}

Simulation::Simulation(Simulation&&) noexcept = default;
Simulation& Simulation::operator=(Simulation&&) noexcept = default;
Simulation::~Simulation() = default;

bool Simulation::advance_frame(const std::function<bool(double, std::uint64_t)>& keep_going) {
  return state_->threads.run([&] { return state_->advance_frame(keep_going); });
}

const std::string& Simulation::backend() const { return backend_name(state_->backend); }

int Simulation::frame() const { return state_->frame; }

double Simulation::time() const { return state_->solver->status().time; }

Effort Simulation::effort() {
  const SolverStatus status = state_->solver->status();
  return {status.steps, status.particle_steps, state_->seconds, state_->solver->stage_seconds()};
}

BodyFrame Simulation::points(std::size_t body) {
  const mpm::Body& rest = state_->rest.at(body);
  return state_->threads.run([&] {
    BodyFrame frame = state_->solver->points(body);
    state_->show_grip_velocities(body, frame);
    frame.attributes =
        read_attributes(*state_->solver, body, rest, frame.ids, state_->scene.output.attributes);
    return frame;
  });
}

const std::vector<BodyStatistics>& Simulation::statistics() const { return state_->statistics; }

const std::vector<Force>& Simulation::forces() const { return state_->forces; }

}  // namespace pliant
