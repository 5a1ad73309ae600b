#include "run/engine.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <limits>
#include <sstream>
#include <utility>

#include "run/memory_budget.hpp"
#include "run/model.hpp"
#include "run/orders.hpp"
#include "run/shared_scene.hpp"
#include "scene/body_attributes.hpp"
#include "solvers/contact/rules.hpp"
#include "solvers/stage_timer.hpp"

namespace pliant {

Engine::Engine(const Scene& scene, const SimulationOptions& options, const FragmentSource& source,
               const OnModel& on_model, const Team& team)
    : owner_(scene), options_(options), backend_(choose_backend(options)), threads_(options.threads) {
  if (team.size() > 1) check_shareable(scene_, backend_, team);
  check_memory(scene_, backend_, options_.device, team);
  for (const std::string& warning : scene_.warnings) warn(warning);
  threads_.run([&] { start(source, on_model, team); });
}

void Engine::follow_leader(const Team& team) {
  threads_.run([&] { follow(team, *solver_); });
}

bool Engine::advance_frame(const KeepGoing& keep_going) {
  check_sound();
  return threads_.run([&] { return step_to_frame(keep_going); });
}

void Engine::check_sound() const {
  if (failure_) throw RunError(*failure_);
}

Effort Engine::effort() {
  const SolverStatus status = solver_->status();
  StageSeconds stages = solver_->stage_seconds();
  for (const auto& [name, seconds] : earlier_stages_) stages[name] += seconds;
  return {status.steps, status.particle_steps, seconds_, stages, status.retries};
}

BodyFrame Engine::points(std::size_t body) {
  const SampledBody& rest = rest_.at(body);
  return threads_.run([&] {
    BodyFrame frame = solver_->points(body);
    show_grip_velocities(body, frame);
    frame.attributes =
        read_attributes(*solver_, body, rest, frame, attributes_of(scene_, scene_.bodies[body]));
    return frame;
  });
}

BodyFrame Engine::points(std::size_t body, std::size_t first, std::size_t end) {
  if (!solver_->show_ids(first, end)) throw std::logic_error("this solver cannot be read in pieces");
  BodyFrame piece = points(body);
  solver_->show_ids(0, std::numeric_limits<std::size_t>::max());
  return piece;
}

void Engine::move_collider(const std::string& name, const Vec3d& translation, const Vec3d& angles) {
  const ColliderMove move = steering_.aim(name, time(), {frame_end(), translation, angles});
  make_move(move);
  const double wanted = contact::usual_crowd_speed({.driven_speed = move.top_speed});
  if (wanted <= usual_crowd_speed_) return;
  warn(fmt::format(
      "collider '{}' is moved at up to {:.3g} m/s, but crowded hair and cloth were made stiff enough only "
      "for the scene's own motions; set `crowd_speed` to {:.3g} or more",
      name, move.top_speed, wanted));
  usual_crowd_speed_ = unlimited;
}

void Engine::make_move(const ColliderMove& move) {
  threads_.run([&] { solver_->move_collider(move); });
  emitters_->move_collider(move);
  energy_watch_->note_drive();
}

void Engine::exchange_state(Archive& archive) {
  archive.value("frame", frame_);
  archive.fixed("frame_impulses", std::span(impulses_));
  for (std::size_t i = 0; i < forces_.size(); ++i)
    archive.fixed(fmt::format("force.{}", i), std::span<double>(forces_[i].value));
  exchange_bodies(archive);
  emitters_->exchange_state(archive);
  energy_watch_->exchange_state(archive);
  exchange_effort(archive);
  for (const ColliderMove& move : steering_.exchange_state(archive)) make_move(move);
  threads_.run([&] {
    ArchivePart part(archive, std::string(name_of(scene_.solver())) + '/');
    solver_->exchange_state(part);
    if (archive.restoring()) statistics_ = solver_->statistics();
  });
}

void Engine::exchange_bodies(Archive& archive) {
  const std::vector<std::size_t> sampled = given_counts_;
  archive.fixed("given_points", std::span(given_counts_));
  for (std::size_t i = 0; i < rest_.size(); ++i) {
    if (scene_.bodies[i].emit) {
      archive.array(fmt::format("rest_position.{}", i), rest_[i].body.positions);
    } else {
      archive.require(sampled[i] == given_counts_[i],
                      fmt::format("body '{}' began with {} points, and is now sampled with {}",
                                  scene_.bodies[i].name, given_counts_[i], sampled[i]));
    }
  }
}

void Engine::exchange_effort(Archive& archive) {
  std::string names;
  std::vector<double> seconds;
  for (const auto& [name, time] : effort().stages) {
    names += name + '\n';
    seconds.push_back(time);
  }
  archive.value("seconds", seconds_);
  archive.text("stage_names", names);
  archive.array("stage_seconds", seconds);
  if (!archive.restoring()) return;
  std::istringstream lines(names);
  for (const double time : seconds) {
    std::string name;
    std::getline(lines, name);
    earlier_stages_[name] = time;
  }
}

void Engine::note_bodies(const Model& model, const OnModel& on_model) {
  if (on_model) on_model(model);
  for (const Body& body : model.bodies) {
    rest_.emplace_back(body, scene_.output.attributes);
    given_counts_.push_back(body.first_count());
  }
  warned_of_loss_.resize(rest_.size());
  const auto can_crowd = [](const Body& body) {
    return body.solver == SolverKind::hair || body.solver == SolverKind::cloth;
  };
  if (!scene_.simulation.crowd_speed && std::ranges::any_of(model.bodies, can_crowd))
    usual_crowd_speed_ = contact::usual_crowd_speed(model);
}

void Engine::start(const FragmentSource& source, const OnModel& on_model, const Team& team) {
  Model model = build_model(scene_, options_.warn, source, team);
  if (team.size() > 1) {
    note_bodies(gather_bodies(scene_, model, team), on_model);
  } else {
    note_bodies(model, on_model);
  }
  emitters_.emplace(scene_);
  emitters_->on_pour = [this](std::size_t body, const std::vector<Vec3d>& points) {
    given_counts_[body] += points.size();
    std::vector<Vec3d>& kept = rest_[body].body.positions;
    if (rest_[body].keeps_positions) kept.insert(kept.end(), points.begin(), points.end());
  };
  warn_if_subdivided(first_stable_step(model));
  solver_ = make_solver(backend_, std::move(model), options_);
  statistics_ = solver_->statistics();
  if (team.size() > 1 && team.leads()) solver_ = lead(team, std::move(solver_));
  energy_watch_.emplace(scene_, statistics_);
  impulses_ = solver_->impulses();
  measure_forces();
  warn_if_removed();
}

bool Engine::step_to_frame(const std::function<bool(double, std::uint64_t)>& keep_going) {
  const double until = frame_end();
  SolverStatus status = solver_->status();
  while (status.time < until) {
    if (keep_going && !keep_going(status.time, status.particle_steps)) {
      statistics_ = solver_->statistics();
      return false;
    }
    noting_failure([&] {
      const StageTimer timer(seconds_);
      emitters_->advance_towards(*solver_, until);
      status = solver_->status();
      check_status(scene_, status);
    });
    warn_if_retried(status);
    if (status.retries == 0) warn_if_subdivided(status.smallest_stable_step);
  }
  statistics_ = solver_->statistics();
  noting_failure([&] { energy_watch_->check(statistics_, status); });
  frame_ += 1;
  for (const ColliderMove& move : steering_.settle(until, frame_end())) make_move(move);
  measure_forces();
  warn_if_removed();
  return true;
}

void Engine::noting_failure(const std::function<void()>& work) {
  try {
    work();
  } catch (const RunError& error) {
    failure_ = error.what();
    throw;
  }
}

void Engine::measure_forces() {
  const std::vector<Vec3d> now = solver_->impulses();
  const std::vector<std::string> names = obstacle_names(scene_);
  forces_.clear();
  for (std::size_t i = 0; i < names.size(); ++i) {
    if (forces_.empty() || forces_.back().name != names[i]) forces_.push_back({names[i], {}});
    for (int axis = 0; axis < 3; ++axis)
      forces_.back().value[axis] += (now[i][axis] - impulses_[i][axis]) * scene_.simulation.fps;
  }
  impulses_ = now;
}

/// Inside the solver a held point carries the grid's velocity, though it moves with its grip.
void Engine::show_grip_velocities(std::size_t body, BodyFrame& points) const {
  const double time = solver_->status().time;
  if (is_always_coupled(scene_.bodies[body].solver)) return;
  for (std::size_t i = 0; i < points.ids.size() && !rest_[body].body.grip.empty(); ++i) {
    if (std::size_t(points.ids[i]) >= rest_[body].body.grip.size()) break;  // debris
    const int held_by = rest_[body].body.grip[points.ids[i]];
    if (held_by < 0 || time > scene_.grips[held_by].release) continue;
    const auto& [x, y, z] = points.positions[i];
    const Vec3f velocity = cast<float>(velocity_at(scene_.grips[held_by].motion, time, {x, y, z}));
    points.velocities[i] = {velocity.x, velocity.y, velocity.z};
  }
}

void Engine::warn(const std::string& message) const {
  if (options_.warn) options_.warn(message);
}

void Engine::warn_if_subdivided(double stable) {
  const std::optional<std::string> warning =
      warned_of_step_ ? std::nullopt : subdivision_warning(scene_, stable);
  if (!warning) return;
  warn(*warning);
  warned_of_step_ = true;
}

void Engine::warn_if_retried(const SolverStatus& status) {
  if (status.retries == 0 || std::exchange(warned_of_retry_, true)) return;
  warn(
      fmt::format("an implicit step went too far or did not converge, before t = {:.6g} s, and was taken "
                  "again at half the length. "
                  "run.json counts such steps; if there are many, a lower `time_step` will be faster",
                  status.time));
}

void Engine::warn_if_removed() {
  // With kill volumes, losing points is what the user asked for.
  for (std::size_t i = 0; i < statistics_.size() && scene_.kill_volumes.empty(); ++i) {
    // A mesh gains points as it breaks, so its mass must tell.
    const bool is_whole = rest_[i].body.is_meshed() ? statistics_[i].mass > (1 - 1e-6) * rest_[i].mass
                                                    : statistics_[i].points == given_counts_[i];
    if (is_whole || std::exchange(warned_of_loss_[i], 1) != 0) continue;
    warn(fmt::format(
        "body '{}' has lost points through the edge of the domain by frame {}; stats.csv counts those left",
        scene_.bodies[i].name, frame_));
  }
}

}  // namespace pliant
