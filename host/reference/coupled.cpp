#include <Eigen/Geometry>
#include <utility>

#include "reference/continuum.hpp"
#include "reference/solvers.hpp"
#include "reference/touches.hpp"
#include "solvers/stage_timer.hpp"

namespace pliant::reference {
namespace {

using Eigen::Vector3d;

std::unique_ptr<Member> make_member(Model model) {
  if (model.solver == SolverKind::rigid) return make_rigid_member(std::move(model));
  if (is_structured(model.solver)) return make_mesh_member(std::move(model));
  if (model.solver == SolverKind::elastons) return make_elaston_member(std::move(model));
  if (model.solver == SolverKind::embedding) return make_embedding_member(std::move(model));
  if (model.solver == SolverKind::shape_matching) return make_shape_matching_member(std::move(model));
  return make_mpm_member(std::move(model));
}

Vector3d within_cone(const Touch& touch, const Vector3d& impulse, double credit) {
  if (touch.kind == Contact::sticky) return impulse;
  const double normal = impulse.dot(touch.normal), most = touch.friction * std::max(normal, 0.0) + credit;
  const Vector3d sliding = impulse - normal * touch.normal;
  return (touch.kind == Contact::slip || normal > 0 ? normal : 0) * touch.normal +
         std::min(sliding.norm(), most) * sliding.stableNormalized();
}

class CoupledSolver final : public coupled::Schedule {
 public:
  explicit CoupledSolver(Model model) : Schedule(std::move(model)), memory_(empty_memory()) {
    for (coupled::Party& party : take_parties()) {
      members_.push_back(make_member(std::move(party.model)));
      enrol(*members_.back());
    }
  }

  StageSeconds stage_seconds() override { return seconds_; }

 private:
  coupled::Speeds survey() override {
    gather_points();
    Eigen::AlignedBox3d range;
    double top = 0;
    for (const ContactPoint& point : points_) {
      if (!point.present) continue;
      range.extend(point.velocity);
      top = std::max(top, point.velocity.norm());
    }
    return {top, range.isEmpty() ? 0 : std::min(range.diagonal().norm(), 2 * top)};
  }

  bool foresee_touch(std::size_t party, double step, const contact::Reach& reach) override {
    step_ = step;
    return std::ranges::any_of(touches(reach), [&](const Touch& touch) {
      return std::ranges::any_of(touch.points, [&](const auto& part) {
        return part.first >= firsts_[party] && part.first < firsts_[party + 1];
      });
    });
  }

  bool begin_step(double end, const contact::Reach& /*reach*/) override {
    const StageTimer timer(seconds_["step"]);
    step_ = end - status_.time;
    if (!std::ranges::all_of(members_, [end](const auto& member) { return member->begin_step(end); }))
      return false;
    gather_points();
    for (ContactPoint& point : points_) {
      if (is_held(point))
        point.velocity = frame_velocity(model_.grips[point.grip].motion, status_.time, step_, point.position);
    }
    pressed_.assign(points_.size(), Vector3d::Zero());
    return true;
  }

  void press_continuum(double duration) override {
    const StageTimer timer(seconds_["step"]);
    pressed_ = reference::press_continuum(model_, features_, points_, duration, memory_.parcels);
    for (std::size_t p = 0; p < points_.size(); ++p) {
      if (!is_held(points_[p])) points_[p].velocity += points_[p].inverse_mass * pressed_[p];
    }
  }

  void end_step(const contact::Reach& reach, bool ends_frame) override {
    const StageTimer timer(seconds_["step"]);
    const std::vector<Touch> all = touches(reach);
    const Vectors impulses = solve(all), velocities = velocities_under(all, impulses);

    Vectors given = pressed_, nudges(points_.size(), Vector3d::Zero());
    std::vector<double> depths(points_.size());
    for (std::size_t c = 0; c < all.size(); ++c) {
      const Touch& touch = all[c];
      for (const auto& [p, weight] : touch.points) given[p] += weight * impulses[c];
      if (touch.collider >= 0) book(touch.collider, -impulses[c]);
      const std::size_t own = touch.points[0].first;
      const double depth = -touch.gap - contact::slop(touch.radii, model_.policy.cell_size) -
                           step_ * relative(touch, velocities).dot(touch.normal);
      if (!touch.sets_back || is_held(points_[own]) || depth <= depths[own]) continue;
      depths[own] = depth;
      nudges[own] = std::min(depth, contact::longest_nudge * model_.policy.cell_size) * touch.normal;
    }
    for (std::size_t p = 0; p < points_.size(); ++p) {
      if (is_held(points_[p]))
        book(model_.colliders.size() + points_[p].grip, std::exchange(given[p], Vector3d::Zero()));
    }
    for (std::size_t m = 0; m < members_.size(); ++m)
      members_[m]->end_step(part_of(given, m), part_of(nudges, m), ends_frame);
  }

  Vectors solve(const std::vector<Touch>& all) {
    std::vector<double> loads(points_.size()), mobilities;
    for (const Touch& touch : all) {
      for (const auto& [p, weight] : touch.points)
        loads[p] += is_held(points_[p]) ? 0 : touch.activity * std::abs(weight);
    }
    for (std::size_t m = 0; m < members_.size(); ++m) {
      const std::vector<double> shared = members_[m]->mobilities(part_of(loads, m));
      for (std::size_t p = firsts_[m]; p < firsts_[m + 1]; ++p)
        mobilities.push_back(shared.empty() ? loads[p] * points_[p].inverse_mass
                             : loads[p] > 0 ? shared[p - firsts_[m]]
                                            : 0);
    }
    const std::vector<double> known = std::exchange(memory_.probes, empty_memory().probes);
    const auto recall = [&](const Touch& touch) {
      return touch.memory < 0 ? Eigen::Vector4d::Zero()
                              : Eigen::Vector4d(&known[4 * std::size_t(touch.memory)]);
    };
    Vectors impulses;
    for (const Touch& touch : all)
      impulses.push_back(
          within_cone(touch, touch.activity * step_ * recall(touch).head<3>(), recall(touch).w()));
    Vectors ahead = impulses;
    for (int iteration = 0; iteration < coupling_.iterations && !all.empty(); ++iteration) {
      const Vectors velocities = velocities_under(all, ahead);
      for (std::size_t c = 0; c < all.size(); ++c) {
        double mobility = 0;
        for (const auto& [p, weight] : all[c].points) mobility += std::abs(weight) * mobilities[p];
        if (mobility == 0) {
          impulses[c] = ahead[c] = Vector3d::Zero();
          continue;
        }
        const Vector3d next = within_cone(
            all[c], ahead[c] + all[c].activity / mobility * (all[c].goal - relative(all[c], velocities)),
            recall(all[c]).w());
        ahead[c] = next + contact::momentum_after(iteration, coupling_.iterations) * (next - impulses[c]);
        impulses[c] = next;
      }
    }
    for (std::size_t c = 0; c < all.size(); ++c) {
      if (all[c].memory < 0) continue;
      const Eigen::Vector4d before = recall(all[c]);
      const double normal = impulses[c].dot(all[c].normal),
                   time = features_.bodies[points_[all[c].points[0].first].body].credit_time;
      const double unspent = before.w() + all[c].friction * std::max(normal, 0.0) -
                             (impulses[c] - normal * all[c].normal).norm();
      Eigen::Map<Eigen::Vector4d>(&memory_.probes[4 * std::size_t(all[c].memory)])
          << before.head<3>() + contact::learning_rate * (impulses[c] / step_ - before.head<3>()),
          time > 0 ? std::exp(-step_ / time) * std::max(unspent, 0.0) : 0;
    }
    return impulses;
  }

  Vectors velocities_under(const std::vector<Touch>& all, const Vectors& impulses) {
    Vectors sums(points_.size(), Vector3d::Zero()), velocities;
    for (std::size_t c = 0; c < all.size(); ++c) {
      for (const auto& [p, weight] : all[c].points)
        sums[p] += (is_held(points_[p]) ? 0 : weight) * impulses[c];
    }
    for (std::size_t m = 0; m < members_.size(); ++m) {
      const Vectors shared = all.empty() ? Vectors() : members_[m]->respond(part_of(sums, m));
      for (std::size_t p = firsts_[m]; p < firsts_[m + 1]; ++p) {
        const bool is_alone = shared.empty() || is_held(points_[p]);
        velocities.emplace_back(points_[p].velocity + (is_alone ? Vector3d(points_[p].inverse_mass * sums[p])
                                                                : shared[p - firsts_[m]]));
      }
    }
    return velocities;
  }

  static Vector3d relative(const Touch& touch, const Vectors& velocities) {
    Vector3d total = Vector3d::Zero();
    for (const auto& [p, weight] : touch.points) total += weight * velocities[p];
    return total;
  }

  std::vector<Touch> touches(const contact::Reach& reach) const {
    return find_touches(model_, features_, points_, tangled_bodies(), coupling_.hair_impulses,
                        {model_, status_.time, step_}, step_, reach);
  }

  void gather_points() {
    points_.clear();
    firsts_.assign(1, 0);
    for (std::size_t m = 0; m < members_.size(); ++m) {
      for (ContactPoint point : members_[m]->contact_points()) {
        point.body = coupling_.parties[m].bodies[point.body];
        if (point.grip >= 0) point.grip = int(coupling_.parties[m].grips[point.grip]);
        points_.push_back(point);
      }
      firsts_.push_back(points_.size());
    }
  }

  template <class T>
  std::vector<T> part_of(const std::vector<T>& values, std::size_t m) const {
    return {values.data() + firsts_[m], values.data() + firsts_[m + 1]};
  }

  bool is_held(const ContactPoint& point) const {
    return point.grip >= 0 && status_.time + step_ / 2 < model_.grips[point.grip].release;
  }

  void book(std::size_t obstacle, const Vector3d& impulse) {
    impulses_[obstacle] = impulses_[obstacle] + from_eigen(std::exp(model_.drag * step_) * impulse);
  }

  Memory save_memory() override { return memory_; }
  void restore_memory(const Memory& memory) override { memory_ = memory; }

  std::vector<std::unique_ptr<Member>> members_;
  std::vector<ContactPoint> points_;
  std::vector<std::size_t> firsts_;
  Memory memory_;
  Vectors pressed_;  ///< the continuum's impulses in this step
  double step_ = 0;
  StageSeconds seconds_;
};

}  // namespace

std::unique_ptr<Solver> make_coupled_solver(Model model) {
  return std::make_unique<CoupledSolver>(std::move(model));
}

}  // namespace pliant::reference
