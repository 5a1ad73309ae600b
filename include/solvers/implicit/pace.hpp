#pragma once

// The size of an implicit step. Like the explicit one it is policy, which the reference shares.

#include "solvers/archive.hpp"
#include "solvers/model.hpp"

namespace pliant::mpm {

/// In cells that a wave crosses. The rounding of float velocities, times the square of this, is noise in the
/// forces; and conjugate gradients needs iterations in proportion to it, so a longer step would save nothing.
inline constexpr double longest_wave_travel = 100;
/// A step this short is all but explicit, so if it does not converge, none will.
inline constexpr double shortest_wave_travel = 0.005;
/// A step in which a particle would go farther, in cells, could miss a collider and is taken again.
inline constexpr double longest_implicit_travel = 1;

class Pace {
 public:
  /// The step in which the fastest point, met head-on by the fastest obstacle, crosses `cfl` of a cell.
  double step(const Model& model, double signal_speed, double obstacle_speed) const {
    const double by_waves = longest_wave_travel * model.policy.cell_size / signal_speed;
    const bool moves = speed_ + obstacle_speed + model.policy.fall_speed > 0;
    return min(min(by_waves, ceiling_),
               moves ? stable_step(model.policy, speed_, obstacle_speed) : unlimited);
  }

  /// For points that no step has measured.
  void expect_speed(double speed) { speed_ = max(speed_, speed); }

  void accept(double point_speed) {
    speed_ = point_speed;
    ceiling_ = min(1.2 * ceiling_, unlimited);
  }

  /// Returns whether a shorter step is worth trying.
  bool reject(const Model& model, double step, double signal_speed) {
    ++retries_;
    ceiling_ = step / 2;
    return step * signal_speed > shortest_wave_travel * model.policy.cell_size;
  }

  std::uint64_t retries() const { return retries_; }

  void exchange_state(Archive& archive) {
    archive.value("implicit.speed", speed_);
    archive.value("implicit.ceiling", ceiling_);
    archive.value("implicit.retries", retries_);
  }

 private:
  double speed_ = 0;
  double ceiling_ = unlimited;  ///< lowered by a failure, and raised a little by each success
  std::uint64_t retries_ = 0;
};

}  // namespace pliant::mpm
