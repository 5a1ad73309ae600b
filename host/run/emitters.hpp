#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "geometry/pouring.hpp"
#include "run/seeding.hpp"
#include "solvers/solver.hpp"

namespace pliant {

Stream stream_of(const SceneDescription& scene, std::size_t body);

/// About how many points a body will have been given by the scene's last frame, without sampling it.
double expected_points(const SceneDescription& scene, const BodyDescription& body);

/// The same by any time.
double expected_points(const BodyDescription& body, double time);

/// Drives a solver, and pours the scene's emitters into it a layer at a time. Steps end where layers are due,
/// so every back end gets the same points at the same times.
class Emitters {
 public:
  explicit Emitters(const SceneDescription& scene);

  /// Pours what is due, and then is Solver::advance_towards.
  void advance_towards(Solver& solver, double until);

  void move_collider(const ColliderMove& move) {
    if (filter_) filter_->set_motion(move.collider, move.motion);
  }

  void exchange_state(Archive& archive);

  /// Called with each layer that is poured.
  std::function<void(std::size_t body, const std::vector<Vec3d>& points)> on_pour;

 private:
  struct Emitter {
    std::size_t body;
    Emission times;
    Stream stream;
    std::uint64_t layers_poured = 0;

    double next_time() const;
  };

  std::optional<SeedFilter> filter_;
  std::vector<Emitter> emitters_;
};

}  // namespace pliant
