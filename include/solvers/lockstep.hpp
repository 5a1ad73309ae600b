#pragma once

#include <functional>
#include <memory>

#include "solvers/solver.hpp"

namespace pliant {

/// A solver that can also take steps of a given length in two halves, between which contact with other
/// solvers changes its velocities. `View` shows its state.
template <class View>
class Lockstep : public Solver {
 public:
  virtual View view() = 0;
  /// Changes whenever points are added or stored in another order.
  virtual std::uint64_t arrangement() const { return 0; }
  virtual double longest_step() const = 0;

  /// Applies all forces, for a step that ends at `end`.
  virtual void begin_step(double end) = 0;
  /// Moves the points, and calls `after_move` before anything depends on where they are.
  virtual void end_step(bool ends_frame, const std::function<void()>& after_move) = 0;
};

/// A solver is given either the options of a new executor, or one to share.
template <class Executor, class... Options>
std::shared_ptr<Executor> executor_from(const Options&... options) {
  if constexpr ((std::is_same_v<Options, std::shared_ptr<Executor>> || ...)) {
    return (options, ...);
  } else {
    return std::make_shared<Executor>(options...);
  }
}

}  // namespace pliant
