#pragma once

// The choice of steps and passes. It is policy, so the reference shares it.

#include "solvers/shape_matching/rules.hpp"
#include "solvers/stepping.hpp"

namespace pliant::shape_matching {

/// In one pass the stiffest group swings through `cfl` radians, and nothing moves more than 2 `cfl` sizes.
inline double longest_pass(const Model& model, double speed) {
  double stiffness = 0;
  for (const Body& body : model.bodies) stiffness = max(stiffness, group_material(body).stiffness);
  const StepPolicy& policy = model.policy;
  return policy.cfl /
         max(max(std::sqrt(stiffness), (speed + policy.fall_speed) / (2 * policy.cell_size)), 1e-20);
}

/// A step is one pass, unless the scene gives its length.
inline double longest_step(const Model& model, double pass) {
  return model.has_time_step ? most_passes * pass : pass;
}

struct StepPlan {
  double step;
  int passes;

  double pass() const { return step / passes; }
};

struct Progress {
  SolverStatus status{.smallest_stable_step = unlimited};
  double top_speed = 0;  ///< of any particle's centre
  /// A bound on the speed between any two particles, and how much nearer they may come before pairs must be
  /// listed again.
  double relative_speed = 0, listed_room = 0;
  std::vector<Vec3d> impulses;

  StepPlan plan_step(const Model& model, double until) {
    const double speed = top_speed + obstacle_speed_at(model, status.time), remaining = until - status.time;
    note_stable_step(status, longest_step(model, longest_pass(model, speed)));
    const double step = remaining / steps_to_cover(model.policy, status.stable_step, remaining);
    if (!model.has_time_step) return {step, 1};
    const double pass = longest_pass(model, speed + length(model.gravity) * step / 2);
    return {step, int(clamp(std::ceil(step / pass - 1e-4), 1.0, most_passes))};
  }

  void count_step(double step, double until, std::size_t particles) {
    note_step(status, end_of_step(status, step, until), particles);
  }

  /// Takes the top speed after a step, and returns whether the run can go on.
  bool note_speed(const Model& model, double speed) {
    top_speed = speed;
    return watch_speed(status, model, speed);
  }

  void exchange(Archive& archive) {
    exchange_status(archive, status);
    archive.value("top_speed", top_speed);
    archive.value("relative_speed", relative_speed);
    archive.value("listed_room", listed_room);
    archive.fixed("impulses", std::span(impulses));
  }
};

}  // namespace pliant::shape_matching
