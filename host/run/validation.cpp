#include "run/validation.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "run/backend.hpp"
#include "run/divergence.hpp"
#include "run/emitters.hpp"
#include "run/memory_budget.hpp"
#include "run/model.hpp"
#include "run/threads.hpp"

namespace pliant {
namespace {

constexpr double position_tolerance = 1e-4;
constexpr double relative_tolerance = 1e-3;
/// Strains under 1% are compared as if they were 1%: a turning body rounds them to about 1e-7 every step.
constexpr double least_strain = 1e-2;
constexpr double least_cells = 0.1;
constexpr double share_of_stable_step = 0.75;
/// The cells that a wave may cross in an implicit step. Beyond this the reference takes too many iterations,
/// and float velocities are too coarse to be compared.
constexpr double most_wave_travel = 10;

using Fields = std::map<std::string, std::vector<double>, std::less<>>;

/// (F Fᵀ - I) / 2 from F - I.
std::vector<float> without_rotation(std::vector<float> values) {
  for (std::size_t first = 0; first < values.size(); first += 9) {
    Mat3d h{};
    for (int k = 0; k < 9; ++k) h(k / 3, k % 3) = values[first + k];
    const Mat3d strain = 0.5 * (h + transpose(h) + h * transpose(h));
    for (int k = 0; k < 9; ++k) values[first + k] = float(strain(k / 3, k % 3));
  }
  return values;
}

Fields run_and_read(const SceneDescription& scene, Solver& solver, double until) {
  Emitters emitters(scene);
  while (solver.status().time < until) {
    emitters.advance_towards(solver, until);
    check_status(scene, solver.status());
  }
  Fields fields;
  const auto append = [&fields](std::string_view name, const auto& values) {
    std::vector<double>& field = fields[std::string(name)];
    field.insert(field.end(), values.begin(), values.end());
  };
  for (std::size_t body = 0; body < scene.bodies.size(); ++body) {
    const BodyFrame frame = solver.points(body);
    for (const auto& position : frame.positions) append("position", position);
    for (const auto& velocity : frame.velocities) append("velocity", velocity);
    append("id", frame.ids);
    for (const StateArray& array : state_arrays_of(scene.bodies[body].solver)) {
      const std::vector<float> values = solver.read_array(body, array.name);
      append(array.name, array.measure == Measure::stretch ? without_rotation(values) : values);
    }
  }
  for (const Vec3d& impulse : solver.impulses())
    append("impulse", std::array{impulse.x, impulse.y, impulse.z});
  return fields;
}

/// Shortens the model's step until the back end takes it throughout. An automatic step would let a rounding
/// change the number of steps, and that matters more than any fault worth finding.
Fields run_in_equal_steps(const SceneDescription& scene, Backend backend, const SimulationOptions& options,
                          int steps, Model& model) {
  double& step = model.policy.largest_step;
  for (;;) {
    const auto solver = make_solver(backend, model, options);
    Fields fields = run_and_read(scene, *solver, steps * step);
    const double stable = solver->status().smallest_stable_step;
    if (step <= 0.99 * stable) return fields;
    step = share_of_stable_step * stable;
  }
}

/// What the reference makes of so many of the model's longest steps.
struct Expectation {
  Expectation(const SceneDescription& scene, const Model& model, int steps)
      : step(model.policy.largest_step) {
    const auto reference = make_solver(Backend::reference, model, {});
    fields = run_and_read(scene, *reference, steps * step);
    totals.steps = reference->status().steps;
    for (const BodyStatistics& body : reference->statistics()) {
      totals.points += body.points;
      mass += body.mass;
    }
  }

  double step, mass = 0;
  Fields fields;
  Validation totals;
};

double largest_size(const std::vector<double>& values) {
  double size = 0;
  for (const double value : values) size = std::max(size, std::abs(value));
  return size;
}

double largest_difference(const std::vector<double>& values, const std::vector<double>& expected) {
  if (values.size() != expected.size()) return INFINITY;
  double most = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    const double difference = std::abs(values[i] - expected[i]);
    if (!std::isfinite(difference)) return INFINITY;
    most = std::max(most, difference);
  }
  return most;
}

std::vector<FieldError> compare(const SceneDescription& scene, Fields& tested, Fields& expected,
                                double mass) {
  const double cell_size = scene.simulation.cell_size;
  std::vector<FieldError> errors{
      {"id", "exact", largest_difference(tested["id"], expected["id"]), 0},
      {"position", "cells", largest_difference(tested["position"], expected["position"]) / cell_size,
       position_tolerance}};
  const auto add = [&](std::string_view field, double least_scale) {
    const std::string name(field);
    errors.push_back({name, "relative", relative_difference(tested[name], expected[name], least_scale),
                      relative_tolerance});
  };
  const double speed = std::max(largest_size(expected["velocity"]), 1e-9);
  add("velocity", speed);
  for (const BodyDescription& body : scene.bodies) {
    for (const StateArray& array : state_arrays_of(body.solver)) {
      if (std::ranges::count(errors, array.name, &FieldError::field) > 0) continue;
      add(array.name, array.measure == Measure::rate     ? speed / cell_size
                      : array.measure == Measure::length ? least_cells * cell_size
                                                         : least_strain);
    }
  }
  add("impulse", std::max(1e-2 * mass * speed, 1e-30));
  return errors;
}

}  // namespace

double relative_difference(const std::vector<double>& values, const std::vector<double>& expected,
                           double least_scale) {
  return largest_difference(values, expected) / std::max(largest_size(expected), least_scale);
}

bool Validation::passes() const { return std::ranges::all_of(fields, &FieldError::passes); }

std::vector<Validation> validate_each(const Scene& scene, std::span<const SimulationOptions> all, int steps) {
  const SceneDescription& description = scene.description();
  for (const SimulationOptions& options : all)
    check_memory(description, choose_backend(options), options.device);
  check_memory(description, Backend::reference, 0);
  return Threads(all.front().threads).run([&] {
    Model model = build_model(description, all.front().warn);
    model.policy.largest_step =
        std::min({model.policy.largest_step, share_of_stable_step * first_stable_step(model),
                  1 / description.simulation.fps});
    if (model.implicit) {
      model.policy.largest_step = std::min(
          model.policy.largest_step, most_wave_travel * model.policy.cell_size / model.first_signal_speed);
    }
    model.exact_solves = true;

    std::vector<Validation> results;
    std::optional<Expectation> expected;
    for (const SimulationOptions& options : all) {
      const Backend backend = choose_backend(options);
      Fields tested = run_in_equal_steps(description, backend, options, steps, model);
      if (!expected || expected->step != model.policy.largest_step)
        expected.emplace(description, model, steps);
      results.push_back(expected->totals);
      results.back().backend = backend_name(backend);
      results.back().fields = compare(description, tested, expected->fields, expected->mass);
    }
    return results;
  });
}

Validation validate(const Scene& scene, const SimulationOptions& options, int steps) {
  return validate_each(scene, {&options, 1}, steps).front();
}

}  // namespace pliant
