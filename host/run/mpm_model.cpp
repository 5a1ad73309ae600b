#include "run/mpm_model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "pliant/error.hpp"
#include "solvers/mpm/transfer.hpp"

namespace pliant {
namespace {

constexpr double farthest_cell = 1e9;
constexpr double most_steps_per_frame = 1e9;
/// Drag follows the forces of a step, so it slows a falling body too much by half this share.
constexpr double most_drag_per_step = 0.05;
constexpr int wall_count = 6;

bool has_walls(const SceneDescription& scene) {
  return scene.domain && scene.domain->boundary == DomainBoundary::wall;
}

Vec3d mean_of(const std::vector<Vec3d>& points) {
  Vec3d total{};
  for (const Vec3d& point : points) total = total + (point - points.front());
  return points.front() + (1 / double(points.size())) * total;
}

mpm::Body sample_body(const SceneDescription& scene, std::size_t index) {
  const BodyDescription& body = scene.bodies[index];
  const Bounds box = bounds(body.shape);
  if (largest(max(abs(box.min), abs(box.max))) > farthest_cell * scene.simulation.cell_size) {
    throw InputError(
        fmt::format("{}: body '{}' is more than 1e9 cells from the origin", body.location, body.name));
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
  const Vec3d center = mean_of(samples.positions);
  return {body.material, samples.point_volume, std::move(samples.positions), {},
          center,        body.velocity,        body.angular_velocity};
}

double speed_at(const Motion& motion, const Vec3d& point, double radius) {
  return length(motion.velocity) + length(cross(motion.angular_velocity, point - motion.pivot)) +
         length(motion.angular_velocity) * radius;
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
    result.top_speed = std::max(result.top_speed, speed_at(grip.motion, body.positions[id], 0));
    holds = true;
  }
  if (!holds) {
    throw InputError(
        fmt::format("{}: grip '{}' holds no point of body '{}'; its shape must overlap the body at time 0",
                    grip.location, grip.name, scene.bodies[grip.body].name));
  }
  return result;
}

/// A plane has no end, so it is measured where the material begins. It is also re-centred there, which keeps
/// distances from it exact in single precision.
mpm::Collider place_collider(mpm::Collider collider, const Bounds& material) {
  Primitive& shape = collider.shape;
  if (shape.kind == PrimitiveKind::plane) {
    const Vec3d middle = 0.5 * (material.min + material.max);
    shape.center = middle - signed_distance(shape, middle) * shape.axes.y;
  }
  const double radius =
      length(shape.kind == PrimitiveKind::plane ? material.max - material.min : shape.half_size);
  collider.top_speed = speed_at(collider.motion, shape.center, radius);
  return collider;
}

/// Only nodes feel a collider, so each wall moves in to the nearest plane of nodes.
std::vector<mpm::Collider> walls_of(const DomainDescription& domain, double cell_size) {
  std::vector<mpm::Collider> walls;
  for (int face = 0; face < wall_count; ++face) {
    const int axis = face / 2;
    Vec3d normal{}, point{};
    normal[axis] = face % 2 == 0 ? 1 : -1;
    const double depth = normal[axis] * (face % 2 == 0 ? domain.min : domain.max)[axis];
    point[axis] = normal[axis] * cell_size * std::ceil(depth / cell_size - 1e-4);
    walls.push_back({.shape = {PrimitiveKind::plane, point, frame_around(normal)}});
  }
  return walls;
}

double first_signal_speed(const mpm::Body& body, double cell_size) {
  double speed = 0;
  for (const Vec3d& point : body.positions) {
    speed = std::max(speed, length(body.velocity + cross(body.angular_velocity, point - body.center)));
  }
  Mat3d h{};
  PlasticState<double> state{};
  const Response<double> response = update_point(make_material(body.material), 0, Mat3d{}, h, state);
  return speed + mpm::material_speed(response, float(cell_size));
}

}  // namespace

mpm::Model build_mpm_model(const SceneDescription& scene) {
  const SimulationDescription& settings = scene.simulation;
  mpm::Model model;
  model.policy = {settings.cell_size, settings.cfl, settings.time_step,
                  std::sqrt(length(settings.gravity) * settings.cell_size)};
  if (settings.drag > 0)
    model.policy.largest_step = std::min(settings.time_step, most_drag_per_step / settings.drag);
  model.gravity = settings.gravity;
  model.rpic_damping = settings.rpic_damping;
  model.drag = settings.drag;
  if (scene.domain && !has_walls(scene)) {
    model.keep_min = scene.domain->min;
    model.keep_max = scene.domain->max;
  }

  Bounds material = bounds(scene.bodies.front().shape);
  for (std::size_t i = 0; i < scene.bodies.size(); ++i) {
    model.bodies.push_back(sample_body(scene, i));
    const double speed = first_signal_speed(model.bodies.back(), settings.cell_size);
    if (!(speed <= model.first_signal_speed)) model.first_signal_speed = speed;
    const Bounds box = bounds(scene.bodies[i].shape);
    material = {min(material.min, box.min), max(material.max, box.max)};
  }
  for (std::size_t i = 0; i < scene.grips.size(); ++i) {
    model.grips.push_back(attach_grip(scene, i, model.bodies[scene.grips[i].body]));
  }
  for (const ColliderDescription& c : scene.colliders) {
    model.colliders.push_back(place_collider({c.shape, c.contact, c.friction, c.motion}, material));
  }
  if (has_walls(scene)) {
    for (const mpm::Collider& wall : walls_of(*scene.domain, settings.cell_size))
      model.colliders.push_back(place_collider(wall, material));
  }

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
