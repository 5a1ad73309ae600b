#pragma once

// The order of a coupled step and the choice of its length, and the way from the whole scene's bodies to each
// party's. It is policy and not physics, so every back end shares it.

#include "solvers/contact/features.hpp"

namespace pliant::coupled {

/// Bounds on the points' speeds at the start of a step.
struct Speeds {
  double top = 0;
  double relative = 0;
};

/// The step in which no two things close in by more than `cfl` of a cell.
double travel_step(const Model& model, double top_speed, double time);

/// What the schedule needs of the solver of one party.
class Participant {
 public:
  virtual ~Participant() = default;

  virtual BodySet& bodies() = 0;
  virtual double longest_step() const = 0;
  /// Whether a body is so far inside out that it must pass through itself to recover.
  virtual bool is_tangled(std::size_t /*body*/) const { return false; }
};

class Schedule : public Solver {
 public:
  explicit Schedule(Model model);

  void advance_towards(double until) final;
  SolverStatus status() const final { return status_; }
  void add_points(std::size_t body, const std::vector<Vec3d>& positions) final;
  void move_collider(const ColliderMove& move) override;
  void exchange_state(Archive& archive) final;
  std::vector<BodyStatistics> statistics() final;
  BodyFrame points(std::size_t body) final;
  std::vector<float> read_array(std::size_t body, std::string_view name) final;
  std::vector<Vec3d> impulses() final;
  std::map<std::string, SolveCount> solve_counts() const final;

 protected:
  /// Learns where all points are.
  virtual Speeds survey() = 0;
  /// Whether a party would touch anything in a step this long.
  virtual bool foresee_touch(std::size_t party, double step, const contact::Reach& reach) = 0;
  /// Applies all forces. Returns false, with nothing changed, if the step must be shorter.
  virtual bool begin_step(double end, const contact::Reach& reach) = 0;
  virtual void press_continuum(double duration) = 0;
  virtual void end_step(const contact::Reach& reach, bool ends_frame) = 0;

  struct Memory {
    /// For each probe, against bodies and then against colliders: a force, and unspent friction in N s.
    std::vector<double> probes;
    /// Each one's velocity gradient, its strain and its gaps; or for cloth, its Layers in place of those two.
    std::vector<double> parcels;
  };

  Memory empty_memory() const {
    return {std::vector<double>(8 * features_.probes.size()),
            std::vector<double>(19 * features_.parcels.size())};
  }
  virtual Memory save_memory() = 0;
  virtual void restore_memory(const Memory& memory) = 0;

  /// Moves the parties' models out of `model_`, to be given to their solvers.
  std::vector<Party> take_parties();
  /// Takes each party's solver, in order.
  void enrol(Participant& participant) { participants_.push_back(&participant); }
  std::vector<char> tangled_bodies() const;
  /// Roughly, in kg.
  double total_mass() const { return total_mass_; }

  Model model_;
  const contact::Features features_;
  Coupling coupling_;
  SolverStatus status_{.smallest_stable_step = unlimited};
  std::vector<Vec3d> impulses_;  ///< without those that other solvers book themselves

 private:
  void step(double until);
  double plan_step(const Speeds& speeds, double until);
  std::pair<BodySet&, std::size_t> owner_of(std::size_t body) const;

  std::vector<Participant*> participants_;
  std::vector<double> touching_steps_;  ///< the longest that each party may take while it touches anything
  double total_mass_ = 0;
  double unpressed_time_ = 0;  ///< since the continuum last acted
};

}  // namespace pliant::coupled
