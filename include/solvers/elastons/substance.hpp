#pragma once

#include "solvers/elastons/topology.hpp"

namespace pliant::elastons {

/// What a step has come to.
struct StepReport {
  double top_speed;
  double flow;          ///< the most plastic strain that any elaston gained
  double fresh_strain;  ///< the most that any has gained since the body was sampled
  bool has_losses;      ///< some point or link is leaving
};

/// What every back end's body of elastons has in common: it is sampled, cut, read and saved on the host,
/// through a State. Each body is a party of its own.
class Substance : public BodySet {
 public:
  explicit Substance(Model party);

  SolverStatus status() const final { return state_.status; }
  void move_collider(const ColliderMove& move) override { model_.take(move); }
  void exchange_state(Archive& archive) final;
  std::vector<BodyStatistics> statistics() final;
  BodyFrame points(std::size_t body) final;
  std::vector<float> read_array(std::size_t body, std::string_view name) final;
  /// Only those that were booked here. The coupled solver has the rest.
  std::vector<Vec3d> impulses() final { return state_.impulses; }
  /// Beside the solves, "resampling" counts how often the body was sampled anew, and its elastons then.
  std::map<std::string, SolveCount> solve_counts() const final { return counts_; }

 protected:
  /// Brings the arrays of `state_` up to date, its strains included.
  virtual void fetch() {}
  /// Goes on from `state_` and `topology_`.
  virtual void restore() = 0;

  /// Before a step: lets go of the points whose grips no longer hold in it.
  void release_grips(double end);
  /// After a step: counts it, and changes the topology or samples the body anew if that is due.
  void finish_step(double end, const StepReport& report, bool ends_frame);

  Model model_;
  const Body& body_ = model_.bodies.front();
  State state_;
  Topology topology_;
  std::uint64_t rebuilds_ = 0;
  std::map<std::string, SolveCount> counts_;

 private:
  void take_up_changes();
  void note_topology();

  double next_release_ = 0;
  bool has_losses_ = false;
};

}  // namespace pliant::elastons
