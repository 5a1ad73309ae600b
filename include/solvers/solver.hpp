#pragma once

#include <cstdint>
#include <stdexcept>
#include <string_view>
#include <vector>

#include "physics/motion.hpp"
#include "pliant/frame.hpp"
#include "solvers/archive.hpp"
#include "solvers/executor.hpp"

namespace pliant {

enum class Failure : std::uint32_t {
  none,
  not_finite,  ///< a velocity, a strain or a stress overflowed
  runaway,     ///< speeds grew beyond all that the scene could explain
  unsolved     ///< an implicit step did not converge, however short
};

struct SolverStatus {
  double time = 0;
  std::uint64_t steps = 0;
  std::uint64_t particle_steps = 0;
  double stable_step = 0;           ///< the latest limit from the CFL condition
  double smallest_stable_step = 0;  ///< over the whole run
  Failure failure = Failure::none;
  std::size_t fastest_body = 0;  ///< the one that limits the step, and the one at fault after a failure
  std::uint64_t retries = 0;     ///< implicit steps that were taken again, shorter
};

inline void exchange_status(Archive& archive, SolverStatus& status) {
  archive.value("time", status.time);
  archive.value("steps", status.steps);
  archive.value("particle_steps", status.particle_steps);
  archive.value("stable_step", status.stable_step);
  archive.value("smallest_stable_step", status.smallest_stable_step);
}

/// What an array's errors are measured against when back ends are compared.
enum class Measure {
  strain,
  stretch,  ///< F - I, where F Fᵀ is all that the solver determines
  rate,     ///< the top speed per cell
  length
};

/// One named quantity that a solver keeps per point.
struct StateArray {
  std::string_view name;
  int components;
  Measure measure = Measure::strain;
};

struct SolveCount {
  std::uint64_t solves = 0, iterations = 0;
};

/// A collider's motion from now on. It begins where the last one has brought the collider.
struct ColliderMove {
  std::size_t collider = 0;
  Motion motion;
  double top_speed = 0;     ///< as in Collider
  double driven_speed = 0;  ///< as in Model
};

/// Some bodies on one back end, as they are between steps.
class BodySet {
 public:
  virtual ~BodySet() = default;

  virtual SolverStatus status() const = 0;

  /// Adds unstrained points to a body, at its starting velocity and with the next ids.
  virtual void add_points(std::size_t /*body*/, const std::vector<Vec3d>& /*positions*/) {
    throw std::invalid_argument("only MPM takes poured points");
  }

  /// Between any two steps. It is not part of the state: whoever restores that must make the move again.
  virtual void move_collider(const ColliderMove& move) = 0;

  /// Saves all that later steps depend on, between any two steps; or restores it to a solver that was
  /// made from the same model on any back end.
  virtual void exchange_state(Archive& archive) = 0;

  // These read the state once the time has been reached, or before the first step.

  virtual std::vector<BodyStatistics> statistics() = 0;
  /// Positions, velocities and ids.
  virtual BodyFrame points(std::size_t body) = 0;
  /// Limits `points` and `read_array` to the ids in [first, end), if the solver can.
  virtual bool show_ids(std::size_t /*first*/, std::size_t /*end*/) { return false; }
  /// One of the solver's declared arrays, in the order of `points`. Matrices are row by row.
  virtual std::vector<float> read_array(std::size_t body, std::string_view name) = 0;
  /// The impulse on each collider and then each grip since time 0, in N s.
  virtual std::vector<Vec3d> impulses() = 0;
  /// By the name of each linear system, since the solver was made.
  virtual std::map<std::string, SolveCount> solve_counts() const { return {}; }
};

class Solver : public BodySet {
 public:
  /// Takes at least one step towards the time, and returns after a bounded amount of work, so that the caller
  /// can show progress or stop. The step that arrives makes the time exactly `until`.
  virtual void advance_towards(double until) = 0;
  virtual StageSeconds stage_seconds() = 0;
};

}  // namespace pliant
