#include "run/mpm_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "pliant/error.hpp"
#include "run/emitters.hpp"
#include "run/mpm_colliders.hpp"
#include "solvers/mpm/transfer.hpp"

namespace pliant {
namespace {

/// A body that only rests against a collider loses fewer of its points to it than this.
constexpr double notable_share = 0.01;
constexpr double farthest_cell = 1e9;
constexpr double most_steps_per_frame = 1e9;
/// Drag follows the forces of a step, so it slows a falling body too much by half this share.
constexpr double most_drag_per_step = 0.05;

Vec3d mean_of(const std::vector<Vec3d>& points) {
  Vec3d total{};
  for (const Vec3d& point : points) total = total + (point - points.front());
  return points.front() + (1 / double(points.size())) * total;
}

mpm::Body sample_body(const SceneDescription& scene, std::size_t index, const SeedFilter& filter,
                      const Warn& warn) {
  const BodyDescription& body = scene.bodies[index];
  const Bounds box = bounds(body.shape);
  if (largest(max(abs(box.min), abs(box.max))) > farthest_cell * scene.simulation.cell_size) {
    throw InputError(
        fmt::format("{}: body '{}' is more than 1e9 cells from the origin", body.location, body.name));
  }
  if (body.emit) {
    return {.material = body.material,
            .point_volume = stream_of(scene, index).point_volume(),
            .velocity = body.velocity,
            .poured_points = expected_points(scene, body)};
  }
  Samples samples = sample(body.shape, body.spacing, body.sampling, scene.simulation.seed + index);
  if (samples.positions.empty()) {
    const Vec3d size = box.max - box.min;
    throw InputError(
        fmt::format("{}: body '{}' is empty: its shape, {:.3g} x {:.3g} x {:.3g} m, holds no point at a "
                    "spacing of {:g} m. Lower "
                    "`cell_size` or `spacing`, or make the shape larger",
                    body.location, body.name, size.x, size.y, size.z, body.spacing));
  }
  const std::size_t sampled = samples.positions.size();
  filter.apply(samples.positions, 0);
  if (samples.positions.empty()) {
    throw InputError(
        fmt::format("{}: body '{}' is empty: all of it is inside a collider or beyond the domain's walls. A "
                    "closed mesh holds material only with `hollow = true`",
                    body.location, body.name));
  }
  if (const std::size_t lost = sampled - samples.positions.size();
      double(lost) > notable_share * double(sampled) && warn) {
    warn(
        fmt::format("{}: {} of the {} points of body '{}' are inside a collider or beyond the domain's "
                    "walls, and are left out",
                    body.location, lost, sampled, body.name));
  }
  const Vec3d center = mean_of(samples.positions);
  return {body.material, samples.point_volume, std::move(samples.positions), {},
          center,        body.velocity,        body.angular_velocity};
}

mpm::Grip attach_grip(const SceneDescription& scene, std::size_t index, mpm::Body& body) {
  const GripDescription& grip = scene.grips[index];
  if (index >= std::size_t(std::numeric_limits<std::int16_t>::max()))
    throw InputError(grip.location + ": there are too many grips");
  body.grip.resize(body.positions.size(), -1);
  mpm::Grip result{grip.body, grip.motion, grip.release, 0};
  bool holds = false;
  for (std::size_t id = 0; id < body.positions.size(); ++id) {
    if (signed_distance(grip.shape, body.positions[id]) > 0) continue;
    if (body.grip[id] >= 0) {
      throw InputError(fmt::format("{}: grips '{}' and '{}' overlap, and a point can follow only one",
                                   grip.location, scene.grips[body.grip[id]].name, grip.name));
    }
    body.grip[id] = std::int16_t(index);
    result.top_speed = std::max(result.top_speed, top_speed(grip.motion, body.positions[id], 0));
    holds = true;
  }
  if (!holds) {
    throw InputError(
        fmt::format("{}: grip '{}' holds no point of body '{}'; its shape must overlap the body at time 0",
                    grip.location, grip.name, scene.bodies[grip.body].name));
  }
  return result;
}

double first_signal_speed(const mpm::Body& body, double cell_size) {
  double speed = body.positions.empty() ? length(body.velocity) : 0;
  for (const Vec3d& point : body.positions) {
    speed = std::max(speed, length(body.velocity + cross(body.angular_velocity, point - body.center)));
  }
  Mat3d h{};
  PlasticState<double> state{};
  const Response<double> response = update_point(make_material(body.material), 0, Mat3d{}, h, state);
  return speed + mpm::material_speed(response, float(cell_size));
}

}  // namespace

mpm::Model build_mpm_model(const SceneDescription& scene, const Warn& warn) {
  const SimulationDescription& settings = scene.simulation;
  mpm::Model model;
  model.policy = {settings.cell_size, settings.cfl, settings.time_step,
                  std::sqrt(length(settings.gravity + settings.drag * settings.wind) * settings.cell_size)};
  if (settings.drag > 0)
    model.policy.largest_step = std::min(settings.time_step, most_drag_per_step / settings.drag);
  model.gravity = settings.gravity;
  model.rpic_damping = settings.rpic_damping;
  model.drag = settings.drag;
  model.wind = settings.wind;
  model.kill_volumes = scene.kill_volumes;
  if (scene.domain && !has_walls(scene)) {
    model.keep_min = scene.domain->min;
    model.keep_max = scene.domain->max;
  }

  const SeedFilter filter(scene);
  for (std::size_t i = 0; i < scene.bodies.size(); ++i) {
    model.bodies.push_back(sample_body(scene, i, filter, warn));
    const double speed = first_signal_speed(model.bodies.back(), settings.cell_size);
    if (!(speed <= model.first_signal_speed)) model.first_signal_speed = speed;
  }
  for (std::size_t i = 0; i < scene.grips.size(); ++i) {
    model.grips.push_back(attach_grip(scene, i, model.bodies[scene.grips[i].body]));
  }
  model.colliders = build_colliders(scene);

  const double steps = steps_to_cover(model.policy, first_stable_step(model), 1 / settings.fps);
  if (!(steps <= most_steps_per_frame)) {
    throw InputError(fmt::format(
        "{}: one frame would take {:.3g} steps. Check the units of the moduli, densities, speeds, "
        "gravity, `time_step` and `fps`",
        scene.file.string(), steps));
  }
  return model;
}

std::vector<std::string> obstacle_names(const SceneDescription& scene) {
  std::vector<std::string> names;
  names.reserve(scene.colliders.size() + wall_count + scene.grips.size());
  for (const ColliderDescription& collider : scene.colliders) names.push_back(collider.name);
  if (has_walls(scene)) names.insert(names.end(), wall_count, "domain");
  for (const GripDescription& grip : scene.grips) names.push_back(grip.name);
  return names;
}

double first_stable_step(const mpm::Model& model) {
  return stable_step(model.policy, model.first_signal_speed, top_obstacle_speed(model));
}

std::optional<std::string> subdivision_warning(const SceneDescription& scene, double stable_step) {
  const double asked = scene.simulation.time_step;
  if (asked >= unlimited || stable_step >= std::min(asked, 1 / scene.simulation.fps)) return std::nullopt;
  return fmt::format(
      "time_step = {:g} s would be unstable, so it is subdivided into steps of at most {:.3g} s", asked,
      stable_step);
}

}  // namespace pliant
