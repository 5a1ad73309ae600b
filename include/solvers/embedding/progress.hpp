#pragma once

// Where a run is in its cycles. Like the choice of the step this is policy, so the reference shares it.

#include "solvers/embedding/rules.hpp"
#include "solvers/stepping.hpp"

namespace pliant::embedding {

/// The stages that follow the forces in one step.
struct Upkeep {
  bool embed, relink, refit;
  float fade;  ///< the share of the way to their targets that link weights go
};

struct Progress {
  SolverStatus status{.smallest_stable_step = unlimited};
  double signal_speed = 0;  ///< stands for the highest frequency and twice the top speed
  /// Within a frame a step's closing half kick is merged with the next one's opening half. This is how long
  /// the kick that is owed lasts.
  double owed_kick = 0;
  double unlinked_flow = 0;  ///< since neighbours were last sought
  double eagerness = 0;      ///< from 0 to 1: the share of the misfit that embedded space takes up
  double pending_share = 0;  ///< the steps' largest flow shares, since embedded space last moved
  int fading = 0;            ///< stages left
  /// Bounds on the speed between any two particles, and on how far they have closed in since pairs were
  /// listed.
  double relative_speed = 0, closed_in = unlimited;
  std::vector<Vec3d> impulses;

  double plan_step(const Model& model, double until) {
    note_stable_step(status, stable_step(model.policy, signal_speed, obstacle_speed_at(model, status.time)));
    return (until - status.time) / steps_to_cover(model.policy, status.stable_step, until - status.time);
  }

  void count_step(double step, double until, std::size_t particles) {
    note_step(status, end_of_step(status, step, until), particles);
    owed_kick = step / 2;
  }

  /// Takes each body's signal speed, and returns whether the run can go on.
  bool note_signals(const Model& model, const std::vector<double>& speeds) {
    status.fastest_body = std::size_t(std::ranges::max_element(speeds) - speeds.begin());
    signal_speed = speeds[status.fastest_body];
    return watch_speed(status, model, signal_speed);
  }

  /// Takes the largest plastic strain and flow share of the step just counted. They may be NaN if nothing can
  /// flow.
  Upkeep plan_upkeep(double flow, double share, bool removed) {
    const bool due = status.steps % upkeep_steps == 0;
    if (flow > least_flow) {
      unlinked_flow += flow;
      pending_share += share;
    }
    eagerness = max(eagerness_decay * eagerness, flow > 0 ? min(flow / brisk_flow, 1.0) : 0);
    const bool embed = eagerness > least_flow / brisk_flow && (due || pending_share > urgent_flow_share);
    if (embed) pending_share = 0;
    const bool relink = embed && fading == 0 && unlinked_flow > relinking_flow;
    if (relink) {
      unlinked_flow = 0;
      fading = fade_stages;
    }
    const float fade = fading > 0 && (embed || due) ? 1 / float(fading--) : 0;
    return {embed, relink, embed || removed || fade > 0, fade};
  }

  void exchange(Archive& archive) {
    exchange_status(archive, status);
    archive.value("signal_speed", signal_speed);
    archive.value("owed_kick", owed_kick);
    archive.value("unlinked_flow", unlinked_flow);
    archive.value("eagerness", eagerness);
    archive.value("pending_share", pending_share);
    archive.value("fading", fading);
    archive.value("relative_speed", relative_speed);
    archive.value("closed_in", closed_in);
    archive.fixed("impulses", std::span(impulses));
  }
};

}  // namespace pliant::embedding
