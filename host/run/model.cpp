#include "run/model.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "pliant/error.hpp"
#include "run/body_parts.hpp"
#include "run/body_points.hpp"
#include "run/colliders.hpp"
#include "run/grips.hpp"
#include "run/structured_body.hpp"
#include "solvers/coupled/schedule.hpp"
#include "solvers/elastons/rules.hpp"
#include "solvers/embedding/rules.hpp"
#include "solvers/implicit/pace.hpp"
#include "solvers/lagrangian/element.hpp"
#include "solvers/mpm/transfer.hpp"
#include "solvers/shape_matching/progress.hpp"
#include "solvers/structured/mesh.hpp"

namespace pliant {
namespace {

constexpr double most_steps_per_frame = 1e9;
/// Drag follows the forces of a step, so it slows a falling body too much by half this share.
constexpr double most_drag_per_step = 0.05;

/// Without a grid, the cell is only the length against which steps and colliders are measured.
StepPolicy step_policy(const SimulationDescription& settings, const Model& model) {
  const double cell_size = model.solver == SolverKind::shape_matching ? smallest_size(model)
                           : model.solver == SolverKind::embedding
                               ? std::min(settings.cell_size, smallest_size(model))
                               : settings.cell_size;
  double longest = settings.drag > 0 ? std::min(settings.time_step, most_drag_per_step / settings.drag)
                                     : settings.time_step;
  for (const Body& body : model.bodies) {
    if (model.solver != SolverKind::embedding) break;
    const double inertia = body.material.density * square(typical_size(body));
    longest = std::min(
        longest, embedding::most_viscous_stiffness * inertia / (15 * embedding::viscosity_of(body, model)));
  }
  return {cell_size, settings.cfl, longest,
          std::sqrt(length(settings.gravity + settings.drag * settings.wind) * cell_size)};
}

double first_speed(const Body& body) {
  double speed = body.first_count() == 0 ? length(body.velocity) : 0;
  for (const Vec3d& point : body.positions) {
    speed = std::max(speed, length(body.velocity + cross(body.angular_velocity, point - body.center)));
  }
  return speed;
}

double first_signal_speed(const Body& body, double speed, const Model& model) {
  Mat3d h{};
  PlasticState<double> state{};
  const Response<double> response = update_point(make_material(body.material), 0, Mat3d{}, h, state);
  if (body.structure || body.matter)
    return speed + (body.solver == SolverKind::rigid ? 0 : response.wave_speed);
  if (body.is_meshed())
    return speed + std::max(response.wave_speed, mpm::first_mesh_speed(body, model.policy.cell_size));
  if (body.solver == SolverKind::mpm)
    return speed + mpm::material_speed(response, float(model.policy.cell_size));
  if (body.solver == SolverKind::shape_matching) return speed + response.wave_speed;
  const double finest = body.volumes.empty() ? body.point_volume : std::ranges::min(body.volumes);
  return 2 * speed + response.wave_speed * model.policy.cell_size / std::cbrt(finest);
}

/// Once it has its bodies.
void set_pace(const SimulationDescription& settings, Model& model) {
  model.policy = step_policy(settings, model);
  for (const Body& body : model.bodies) {
    const double point_speed = first_speed(body), speed = first_signal_speed(body, point_speed, model);
    if (!(speed <= model.first_signal_speed)) model.first_signal_speed = speed;
    model.first_point_speed = std::max(model.first_point_speed, point_speed);
  }
}

/// `bare` is the whole model before it had any bodies.
coupled::Party make_party(const SceneDescription& scene, const Model& whole, const Model& bare,
                          const BodyDescription& first) {
  coupled::Party party{bare};
  Model& model = party.model;
  model.solver = stepped_by(first.solver);
  model.implicit = first.implicit;
  // The coupled solver sees to the step that the scene asks for.
  model.has_time_step = false;
  SimulationDescription settings = scene.simulation;
  settings.time_step = unlimited;
  std::vector<std::int16_t> own_grips(whole.grips.size());
  for (std::uint32_t b = 0; b < whole.bodies.size(); ++b) {
    if (!scene.bodies[b].goes_with(first)) continue;
    for (std::uint32_t g = 0; g < whole.grips.size(); ++g) {
      if (whole.grips[g].body != b) continue;
      own_grips[g] = std::int16_t(party.grips.size());
      party.grips.push_back(g);
      model.grips.push_back(whole.grips[g]);
      model.grips.back().body = party.bodies.size();
    }
    party.bodies.push_back(b);
    model.bodies.push_back(whole.bodies[b]);
    for (std::int16_t& grip : model.bodies.back().grip) grip = grip < 0 ? grip : own_grips[grip];
  }
  set_pace(settings, model);
  model.colliders = model.policy.cell_size == whole.policy.cell_size
                        ? whole.colliders
                        : build_colliders(scene, model.policy.cell_size);
  return party;
}

void couple(const SceneDescription& scene, const Model& bare, Model& whole) {
  const SimulationDescription& settings = scene.simulation;
  const auto is_loose = [](const BodyDescription& body) {
    return body.solver == SolverKind::rigid && !body.hinge;
  };
  const bool can_stack = std::ranges::count_if(scene.bodies, is_loose) > 1;
  coupled::Coupling coupling{{},
                             settings.contact_iterations.value_or(can_stack ? contact::stacking_iterations
                                                                            : contact::usual_iterations),
                             settings.hair_impulses,
                             settings.crowd_speed.value_or(contact::usual_crowd_speed(whole))};
  for (auto body = scene.bodies.begin(); body != scene.bodies.end(); ++body) {
    if (std::none_of(scene.bodies.begin(), body,
                     [&](const BodyDescription& earlier) { return earlier.goes_with(*body); }))
      coupling.parties.push_back(make_party(scene, whole, bare, *body));
  }
  std::ranges::stable_sort(coupling.parties, {}, [](const coupled::Party& party) {
    return party.model.implicit ? 0 : is_always_coupled(party.model.solver) ? 1 : 2;
  });
  whole.implicit = coupling.parties.front().model.implicit;

  // Any party may be struck by any other, which is no sign that it has run away.
  whole.first_signal_speed = 0;
  for (coupled::Party& party : coupling.parties) {
    Model& model = party.model;
    if (is_structured(model.solver))
      model.first_signal_speed =
          std::max(model.first_signal_speed, model.policy.cell_size / first_stable_step(model));
    model.first_signal_speed += whole.first_point_speed - model.first_point_speed;
    whole.first_signal_speed = std::max(whole.first_signal_speed, model.first_signal_speed);
  }
  for (coupled::Party& party : coupling.parties) {
    if (is_always_coupled(party.model.solver))
      party.model.first_signal_speed = whole.first_signal_speed + top_obstacle_speed(whole);
  }
  whole.coupling = std::make_shared<const coupled::Coupling>(std::move(coupling));
}

}  // namespace

Model build_model(const SceneDescription& scene, const Warn& warn, const FragmentSource& source,
                  const Team& team) {
  const SimulationDescription& settings = scene.simulation;
  Model model;
  model.solver = scene.solver();
  model.has_time_step = settings.time_step < unlimited;
  model.implicit = settings.implicit;
  model.gravity = settings.gravity;
  model.rpic_damping = settings.rpic_damping;
  model.drag = settings.drag;
  model.wind = settings.wind;
  model.kill_volumes = scene.kill_volumes;
  if (scene.domain && !has_walls(scene)) {
    model.keep_min = scene.domain->min;
    model.keep_max = scene.domain->max;
  }

  const Model bare = model;

  const SeedFilter filter(scene);
  const std::vector<BodyParts> parts = source ? source() : cut_bodies(scene, warn);
  for (std::size_t i = 0; i < scene.bodies.size(); ++i)
    model.bodies.push_back(sample_body(scene, i, parts[i], filter, warn, team));
  set_pace(settings, model);
  model.first_signal_speed = team.greatest(model.first_signal_speed);
  model.first_point_speed = team.greatest(model.first_point_speed);
  if (team.size() > 1) model.team = &team;
  for (std::size_t i = 0; i < scene.grips.size(); ++i) {
    model.grips.push_back(attach_grip(scene, i, model.bodies[scene.grips[i].body], team));
  }
  for (Body& body : model.bodies) lift_off_colliders(scene, filter, body);
  model.colliders = build_colliders(scene, model.policy.cell_size);
  if (model.solver == SolverKind::coupled) couple(scene, bare, model);

  const double steps = steps_to_cover(model.policy, first_stable_step(model), 1 / settings.fps);
  if (!(steps <= most_steps_per_frame)) {
    throw InputError(
        fmt::format("{}: one frame would take {:.3g} steps. Check the units of the moduli, viscosities, "
                    "densities, speeds, "
                    "gravity, `time_step` and `fps`",
                    scene.file.string(), steps));
  }
  return model;
}

std::span<const StateArray> state_arrays_of(SolverKind solver) {
  if (solver == SolverKind::embedding) return embedding::state_arrays;
  if (solver == SolverKind::shape_matching) return shape_matching::state_arrays;
  if (solver == SolverKind::elastons) return elastons::state_arrays;
  if (is_structured(solver)) return structured::state_arrays;
  return mpm::state_arrays;
}

std::vector<std::string> obstacle_names(const SceneDescription& scene) {
  std::vector<std::string> names;
  names.reserve(scene.colliders.size() + wall_count + scene.grips.size());
  for (const ColliderDescription& collider : scene.colliders) names.push_back(collider.name);
  if (has_walls(scene)) names.insert(names.end(), wall_count, "domain");
  for (const GripDescription& grip : scene.grips) names.push_back(grip.name);
  return names;
}

double first_pass(const Model& model) {
  return shape_matching::longest_pass(model, model.first_point_speed + top_obstacle_speed(model));
}

double first_stable_step(const Model& model) {
  if (model.coupling) {
    double step = coupled::travel_step(model, model.first_point_speed, 0);
    for (const coupled::Party& party : model.coupling->parties)
      step = std::min(step, first_stable_step(party.model));
    return step;
  }
  if (model.solver == SolverKind::elastons) return elastons::longest_step(model, 0);
  if (is_structured(model.solver)) return structured::first_step(model);
  if (model.solver == SolverKind::shape_matching)
    return shape_matching::longest_step(model, first_pass(model));
  if (model.implicit) {
    mpm::Pace pace;
    pace.expect_speed(model.first_point_speed);
    return pace.step(model, model.first_signal_speed, top_obstacle_speed(model));
  }
  return stable_step(model.policy, model.first_signal_speed, top_obstacle_speed(model));
}

std::optional<std::string> subdivision_warning(const SceneDescription& scene, double stable_step) {
  const double asked = scene.simulation.time_step;
  if (asked >= unlimited || stable_step >= std::min(asked, 1 / scene.simulation.fps)) return std::nullopt;
  return fmt::format("time_step = {:g} s would be {}, so it is subdivided into steps of at most {:.3g} s",
                     asked,
                     scene.solver() == SolverKind::shape_matching || scene.solver() == SolverKind::coupled ||
                             scene.simulation.implicit
                         ? "too long for this stiffness and speed"
                         : "unstable",
                     stable_step);
}

}  // namespace pliant
