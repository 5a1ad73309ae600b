#include "run/emitters.hpp"

#include <algorithm>
#include <cmath>

#include "physics/material.hpp"
#include "run/fragment_body.hpp"
#include "run/meshed_body.hpp"
#include "run/structured_body.hpp"

namespace pliant {
namespace {

/// A layer due within this share of an interval of a step's end is poured there, and spares a sliver of a
/// step.
constexpr double time_slack = 1e-4;
/// Per vertex, over a run in which a body breaks once. Ground to dust, it would have one for every element.
constexpr double expected_debris = 0.25;

}  // namespace

Stream stream_of(const SceneDescription& scene, std::size_t body) {
  const BodyDescription& nozzle = scene.bodies[body];
  return {nozzle.shape, nozzle.velocity, nozzle.spacing, nozzle.sampling, scene.simulation.seed + body};
}

double expected_points(const SceneDescription& scene, const BodyDescription& body) {
  return expected_points(body, scene.simulation.frames / scene.simulation.fps);
}

double expected_points(const BodyDescription& body, double time) {
  if (is_structured(body.solver)) return expected_structure(body).vertices;
  if (body.solver == SolverKind::elastons) return estimate_material_points(body.parts, body.spacing);
  if (body.interior_spacing) return estimate_graded_count(body.shape, body.spacing, *body.interior_spacing);
  if (body.solver == SolverKind::shape_matching) return fragment_count(body);
  if (body.solver == SolverKind::lagrangian)
    return expected_elements(body) / elements_per_vertex *
           (make_material(body.material).can_fail() ? 1 + expected_debris : 1);
  if (!body.emit) return estimate_point_count(body.shape, body.spacing);
  const double duration = std::min(body.emit->until, time) - body.emit->start;
  const double extent = length(body.velocity) * std::max(duration, 0.0) + body.spacing;
  return silhouette_area(body.shape, normalized(body.velocity)) * extent / std::pow(body.spacing, 3);
}

double Emitters::Emitter::next_time() const {
  // A layer is poured if its middle is in time.
  const double time = times.start + double(layers_poured) * stream.layer_interval();
  return time + stream.layer_interval() / 2 <= times.until ? time : unlimited;
}

Emitters::Emitters(const SceneDescription& scene) {
  for (std::size_t body = 0; body < scene.bodies.size(); ++body) {
    if (const auto& times = scene.bodies[body].emit)
      emitters_.push_back({body, *times, stream_of(scene, body)});
  }
  if (!emitters_.empty()) filter_.emplace(scene);
}

void Emitters::exchange_state(Archive& archive) {
  for (Emitter& emitter : emitters_)
    archive.value("layers_poured." + std::to_string(emitter.body), emitter.layers_poured);
}

void Emitters::advance_towards(Solver& solver, double until) {
  const double now = solver.status().time;
  for (Emitter& emitter : emitters_) {
    const double slack = time_slack * emitter.stream.layer_interval();
    while (emitter.next_time() <= now + slack) {
      std::vector<Vec3d> points = emitter.stream.layer(emitter.layers_poured++);
      filter_->apply(points, now);
      if (points.empty()) continue;
      solver.add_points(emitter.body, points);
      if (on_pour) on_pour(emitter.body, points);
    }
    if (emitter.next_time() < until - slack) until = emitter.next_time();
  }
  solver.advance_towards(until);
}

}  // namespace pliant
