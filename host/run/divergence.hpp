#pragma once

#include <vector>

#include "scene/description.hpp"
#include "solvers/solver.hpp"

namespace pliant {

/// Throws the RunError that names the body, the step and the likely cause if the solver has failed.
void check_status(const SceneDescription& scene, const SolverStatus& status);

/// Catches the instability that stays finite. As speeds grow the automatic step shrinks, so an unstable run
/// may never overflow; but it has more energy than it was given.
class EnergyWatch {
 public:
  EnergyWatch(const SceneDescription& scene, const std::vector<BodyStatistics>& start);

  /// Throws RunError if the totals are not finite, or hold far more energy than the scene can supply.
  void check(const std::vector<BodyStatistics>& now, const SolverStatus& status);

  /// A program has moved a collider.
  void note_drive() { driven_ = true; }

  void exchange_state(Archive& archive) { archive.value("released_energy", released_); }

 private:
  const SceneDescription& scene_;
  std::vector<BodyStatistics> start_;
  bool driven_ = false;  ///< whether a collider, a grip, an emitter or wind can add any amount of energy
  double released_ = 0;  ///< the most that gravity can have given, J
};

}  // namespace pliant
