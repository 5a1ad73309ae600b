#pragma once

#include "solvers/structured/mesh.hpp"

namespace pliant::structured {

/// What every back end's party of structured bodies has in common: it is read and saved through a State.
class Bodies : public BodySet {
 public:
  explicit Bodies(Model party);

  SolverStatus status() const final { return state_.status; }
  void move_collider(const ColliderMove& move) override { model_.take(move); }
  void exchange_state(Archive& archive) final;
  std::vector<BodyStatistics> statistics() final;
  BodyFrame points(std::size_t body) final;
  std::vector<float> read_array(std::size_t body, std::string_view name) final;
  /// Only those that were booked here. The coupled solver has the rest.
  std::vector<Vec3d> impulses() final { return state_.impulses; }

 protected:
  /// Brings the arrays of `state_` up to date. Its status and rate always are.
  virtual void fetch() {}
  /// Goes on from `state_`.
  virtual void restore() {}

  /// Ends a step. `speed` is the highest of any vertex.
  void count_step(double end, std::size_t vertices, double speed, std::size_t fastest_body);
  void book(int grip, const Vec3d& impulse) {
    Vec3d& total = state_.impulses[model_.colliders.size() + grip];
    total = total + impulse;
  }
  double longest_explicit_step() const { return step_at_rate(model_, state_.rate); }

  Model model_;
  const Mesh mesh_;
  State state_;

 private:
  const Reading& read();
  std::vector<Mat3d> velocity_gradients(std::size_t body);

  std::optional<Reading> reading_;
};

}  // namespace pliant::structured
