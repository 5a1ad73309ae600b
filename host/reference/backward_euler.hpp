#pragma once

// The equations of an implicit step, solved with no Hessian: by projected gradient steps with Nesterov's
// momentum, restarted whenever it carries them uphill (O'Donoghue and Candès 2015).

#include <Eigen/Core>
#include <functional>
#include <optional>

namespace pliant::reference {

struct ImplicitStep {
  using Field = Eigen::Matrix3Xd;  ///< a velocity for each node

  Eigen::VectorXd masses;
  Field unforced;
  /// What the forces at the end of the step add to each node's velocity.
  std::function<Field(const Field&)> kicks;
  /// What obstacles make of the velocities, for nodes that are `heavier` times as hard to move.
  std::function<Field(const Field&, double heavier)> constrain;
  double least_speed;  ///< an error of this size is rounding

  /// The v for which v = constrain(unforced + kicks(v), 1), if it is found.
  std::optional<Field> solve() const;
};

}  // namespace pliant::reference
