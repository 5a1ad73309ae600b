#pragma once

#include <optional>

#include "pliant/simulation.hpp"
#include "run/attributes.hpp"
#include "run/backend.hpp"
#include "run/divergence.hpp"
#include "run/emitters.hpp"
#include "run/model.hpp"
#include "run/steering.hpp"
#include "run/threads.hpp"

namespace pliant {

/// What Simulation is inside, which describes these calls; and beyond them, saving and restoring.
class Engine {
 public:
  using KeepGoing = std::function<bool(double time, std::uint64_t particle_steps)>;
  /// Is shown the model once, before the solver takes it.
  using OnModel = std::function<void(const Model&)>;

  /// Every rank of a larger team makes one, and that team must outlive it. The leader then uses its own as if
  /// it were alone, and the others only call `follow_leader`.
  Engine(const Scene& scene, const SimulationOptions& options, const FragmentSource& source = {},
         const OnModel& on_model = {}, const Team& team = {});
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  void follow_leader(const Team& team);

  bool advance_frame(const KeepGoing& keep_going = {});
  /// Once the run has failed, throws the same RunError again.
  void check_sound() const;

  const std::string& backend() const { return backend_name(backend_); }
  int frame() const { return frame_; }
  double time() const { return solver_->status().time; }
  Effort effort();
  BodyFrame points(std::size_t body);
  /// Those whose ids are in [first, end), if `can_write_in_pieces` and the back end is not the reference.
  BodyFrame points(std::size_t body, std::size_t first, std::size_t end);
  const std::vector<BodyStatistics>& statistics() const { return statistics_; }
  const std::vector<Force>& forces() const { return forces_; }

  void move_collider(const std::string& name, const Vec3d& translation, const Vec3d& angles);

  /// Saves at any time, or restores into a new engine of the same scene.
  void exchange_state(Archive& archive);

 private:
  double frame_end() const { return (frame_ + 1) / scene_.simulation.fps; }
  void start(const FragmentSource& source, const OnModel& on_model, const Team& team);
  void note_bodies(const Model& model, const OnModel& on_model);
  bool step_to_frame(const KeepGoing& keep_going);
  void noting_failure(const std::function<void()>& work);
  void make_move(const ColliderMove& move);
  void measure_forces();
  void show_grip_velocities(std::size_t body, BodyFrame& points) const;
  void exchange_bodies(Archive& archive);
  void exchange_effort(Archive& archive);
  void warn(const std::string& message) const;
  void warn_if_subdivided(double stable);
  void warn_if_retried(const SolverStatus& status);
  void warn_if_removed();

  Scene owner_;
  const SceneDescription& scene_ = owner_.description();
  SimulationOptions options_;
  Backend backend_;
  Threads threads_;
  std::vector<SampledBody> rest_;
  std::unique_ptr<Solver> solver_;
  std::optional<Emitters> emitters_;
  std::optional<EnergyWatch> energy_watch_;
  Steering steering_{scene_};

  std::optional<std::string> failure_;
  int frame_ = 0;
  double seconds_ = 0;
  StageSeconds earlier_stages_;  ///< from before the checkpoint
  std::vector<BodyStatistics> statistics_;
  std::vector<Vec3d> impulses_;  ///< at the last frame
  std::vector<Force> forces_;
  std::vector<std::size_t> given_counts_;  ///< the points that each body has been given
  double usual_crowd_speed_ = unlimited;   ///< if hair or cloth uses it, and no move has yet outrun it
  bool warned_of_step_ = false, warned_of_retry_ = false;
  std::vector<char> warned_of_loss_;
};

}  // namespace pliant
