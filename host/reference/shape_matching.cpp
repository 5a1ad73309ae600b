#include "reference/matched_group.hpp"
#include "reference/member.hpp"
#include "reference/oriented_contact.hpp"
#include "reference/solvers.hpp"
#include "solvers/shape_matching/readout.hpp"
#include "solvers/stage_timer.hpp"

namespace pliant::reference {
namespace {

using Eigen::Vector3d;

class MatchingSolver final : public shape_matching::SolverBase<Solver>, public Member {
 public:
  explicit MatchingSolver(Model model) : SolverBase(std::move(model)), order_(groups_.size()) {
    std::iota(order_.begin(), order_.end(), 0);
    std::ranges::stable_sort(order_, {}, [this](std::size_t i) { return groups_.colors[i]; });
    load(Snapshot(model_, groups_));
    measure_speed();
  }

  void advance_towards(double until) override {
    if (present() == 0) progress_.status.time = until;
    if (present() == 0 || progress_.status.failure != Failure::none) return;

    const StageTimer timer(seconds_["step"]);
    const shape_matching::StepPlan plan = progress_.plan_step(model_, until);
    for (int k = 0; k < plan.passes; ++k) {
      begin_pass(progress_.status.time + k * plan.pass(), plan.pass());
      end_pass(progress_.status.time + k * plan.pass(), plan.pass());
    }
    close_step(plan.step, until);
  }

  BodySet& bodies() override { return *this; }

  double longest_step() const override {
    if (present() == 0) return unlimited;
    return shape_matching::longest_pass(
        model_, progress_.top_speed + obstacle_speed_at(model_, progress_.status.time));
  }

  std::vector<ContactPoint> contact_points() override {
    std::vector<ContactPoint> points;
    points.reserve(all_.size());
    for (const OrientedParticle& p : all_) {
      const Body& body = model_.bodies[p.body];
      points.push_back({p.position, p.velocity, 1 / p.mass, p.body, p.grip, p.present,
                        std::cbrt(p.mass / (body.material.density * body.point_volume))});
    }
    return points;
  }

  bool begin_step(double end) override {
    until_ = end;
    if (present() > 0) begin_pass(progress_.status.time, progress_.plan_step(model_, end).step);
    return true;
  }

  void end_step(const Vectors& impulses, const Vectors& /*nudges*/, bool /*ends_frame*/) override {
    if (present() == 0) {
      progress_.status.time = until_;
      return;
    }
    for (std::size_t i = 0; i < all_.size(); ++i) all_[i].velocity += impulses[i] / all_[i].mass;
    end_pass(progress_.status.time, until_ - progress_.status.time);
    close_step(until_ - progress_.status.time, until_);
  }

  void exchange_state(Archive& archive) override {
    Snapshot state(model_, groups_);
    if (!archive.restoring()) save(state);
    state.exchange(archive);
    if (archive.restoring()) load(state);
  }

  StageSeconds stage_seconds() override { return seconds_; }

 private:
  using Snapshot = shape_matching::Snapshot<double>;

  std::size_t present() const { return std::ranges::count(all_, true, &OrientedParticle::present); }

  void close_step(double step, double until) {
    progress_.count_step(step, until, present());
    for (OrientedParticle& p : all_) p.present = p.present && !is_stray(model_, p.position);
    for (OrientedParticle& p : all_) {
      for (GroupMember& m : std::span(p.members).first(p.members.size() - 1)) {
        if (m.link != GroupMember::whole || !p.present || !all_[m.particle].present)
          m.link = GroupMember::cut;
      }
    }
    measure_speed();
  }

  void begin_pass(double time, double h) {
    for (OrientedParticle& p : all_) {
      if (p.present) predict(p, time, h);
    }
    for (const std::size_t i : order_)
      group(i, h).match(shape_matching::damping_per_frequency * model_.rpic_damping);
  }

  void end_pass(double time, double h) {
    const Colliders colliders(model_, time, h);
    resolve_contacts(model_, colliders, time, h, all_, memories_, progress_.impulses);
    for (OrientedParticle& p : all_) {
      if (!p.present) continue;
      const Vector3d end = p.position + h * p.velocity;
      p.position = p.held ? end : colliders.guard(p.position, end);
      p.orientation = p.orientation_after(h).normalized();
      if (!p.held) continue;
      Vec3d& impulse = progress_.impulses[model_.colliders.size() + p.grip];
      impulse = impulse + from_eigen(p.withheld);
    }
    for (std::size_t i = 0; i < all_.size(); ++i) {
      const bool outdone = std::ranges::any_of(all_[i].members, [&](const GroupMember& m) {
        return all_[m.particle].overstrain > all_[i].overstrain;
      });
      if (all_[i].overstrain > 1 && !outdone) crack(i);
    }
  }

  void predict(OrientedParticle& p, double time, double h) const {
    const Vector3d wind = to_eigen(model_.wind);
    p.velocity = wind + std::exp(-model_.drag * h) * (p.velocity - wind) + h * to_eigen(model_.gravity);
    p.spin *= std::exp(-model_.drag * h);
    const Eigen::Matrix3d axes = p.orientation * (p.plastic * p.rest_axes);
    p.form = axes * axes.transpose();
    p.withheld = p.mass * p.velocity;
    p.held = p.grip >= 0 && time + h / 2 < model_.grips[p.grip].release;
    if (!p.held) return;

    const auto velocity_at = [&](const Vector3d& point) {
      return frame_velocity(model_.grips[p.grip].motion, time, h, point);
    };
    p.velocity = velocity_at(p.position);
    p.withheld -= p.mass * p.velocity;
    Eigen::Matrix3d turn = Eigen::Matrix3d::Identity();
    for (int axis = 0; axis < 3; ++axis)
      turn.col(axis) += h * (velocity_at(p.position + Vector3d::Unit(axis)) - p.velocity);
    const Eigen::AngleAxisd way(turn);
    p.spin = 2 * std::tan(way.angle() / 2) / h * way.axis();
  }

  void crack(std::size_t i) {
    OrientedParticle& p = all_[i];
    Vector3d moment = Vector3d::Zero();
    double mass = 0;
    for (const GroupMember& m : p.members) {
      if (m.link != GroupMember::whole) continue;
      moment += all_[m.particle].mass * m.rest;
      mass += all_[m.particle].mass;
    }
    const Eigen::Hyperplane<double, 3> plane(p.crack_normal, Vector3d(moment / mass));
    for (GroupMember& m : p.members) {
      if (m.link != GroupMember::whole ||
          plane.signedDistance(m.rest) * plane.signedDistance(p.members.back().rest) >= 0)
        continue;
      m.link = std::ranges::find(all_[m.particle].members, i, &GroupMember::particle)->link =
          GroupMember::cut_in_this_step;
    }
    p.wear *= shape_matching::kept_wear;
  }

  MatchedGroup group(std::size_t i, double h) {
    return {all_, i, shape_matching::group_material(model_.bodies[all_[i].body]), h};
  }

  void measure_speed() {
    forget_particles();
    double top = 0;
    for (const OrientedParticle& p : all_) {
      if (p.present) top = std::max(top, p.velocity.allFinite() ? p.velocity.norm() : unlimited);
    }
    // Another back end that goes on from here lists its pairs afresh.
    progress_.relative_speed = 2 * top;
    progress_.listed_room = 0;
    note_speed(top);
  }

  void read_particles(std::vector<shape_matching::ParticleReading>& readings) override {
    for (std::size_t i = 0; i < all_.size(); ++i) {
      const OrientedParticle& p = all_[i];
      const MatchedGroup now = group(i, 0);
      std::uint64_t cut = 0;
      for (std::size_t k = 0; k + 1 < p.members.size(); ++k)
        cut += std::uint64_t(p.members[k].link == GroupMember::cut) << k;
      const Body& body = model_.bodies[p.body];
      readings[i] = {from_eigen(p.position),
                     cut,
                     cast<float>(from_eigen(p.velocity)),
                     cast<float>(from_eigen(p.spin)),
                     {cast<float>(plain(p.orientation).vector), float(p.orientation.w())},
                     cast<float>(plain(now.elastic_deformation())),
                     cast<float>(plain(p.plastic)),
                     float(p.plastic_strain),
                     float(now.energy() / (body.material.density * body.point_volume)),
                     p.present};
    }
  }

  static Quaternion<double> plain(const Eigen::Quaterniond& q) { return {{q.x(), q.y(), q.z()}, q.w()}; }
  static Mat3d plain(const Eigen::Matrix3d& m) {
    return {from_eigen(m.col(0)), from_eigen(m.col(1)), from_eigen(m.col(2))};
  }
  static Eigen::Quaterniond rich(const Quaternion<double>& q) {
    return Eigen::Quaterniond(q.scalar, q.vector.x, q.vector.y, q.vector.z);
  }
  static Eigen::Matrix3d rich(const Mat3d& m) {
    return (Eigen::Matrix3d() << to_eigen(m.x), to_eigen(m.y), to_eigen(m.z)).finished();
  }

  void load(const Snapshot& state) {
    progress_ = state.progress;
    all_.assign(groups_.size(), {});
    for (std::uint32_t i = 0; i < groups_.size(); ++i) {
      OrientedParticle& p = all_[i];
      const std::uint32_t id = groups_.id_of(i);
      const Body& body = model_.bodies[p.body = groups_.bodies[i]];
      const Ellipsoid& shape = body.oriented.ellipsoids[id];
      p.mass = body.material.density * body.volume_of(id);
      p.size = typical_size(body);
      p.inertia = 2 * p.mass * shape.moment;
      p.rest_axes = rich(shape.axes) * to_eigen(shape.radii).asDiagonal();
      p.is_outer = shape.is_outer != 0;
      p.grip = body.grip.empty() ? -1 : body.grip[id];
      p.present = state.present[i] != 0;
      p.position = to_eigen(state.position[i]);
      p.velocity = to_eigen(state.velocity[i]);
      p.spin = to_eigen(state.spin[i]);
      p.orientation = rich(state.orientation[i]);
      p.plastic = rich(state.plastic[i]);
      p.plastic_strain = state.plastic_strain[i];
      p.wear = state.wear[i];
      p.form.setZero();
      for (std::uint32_t at = groups_.starts[i]; at < groups_.starts[i + 1]; ++at) {
        p.members.push_back({groups_.members[at], to_eigen(state.member_rest[at]),
                             rich(state.member_turn[at]),
                             state.member_linked[at] != 0 ? GroupMember::whole : GroupMember::cut});
      }
    }
    memories_.clear();
    for (std::size_t k = 0; k < state.pair_first.size(); ++k) {
      const std::size_t a = state.pair_first[k], b = state.pair_second[k];
      const double sign = a < b ? 1 : -1;
      memories_[std::minmax(a, b)] = {sign * to_eigen(state.pair_force[k]),
                                      sign * to_eigen(state.pair_couple[k])};
    }
    forget_particles();
  }

  void save(Snapshot& state) {
    state.progress = progress_;
    for (std::size_t i = 0, at = 0; i < all_.size(); ++i) {
      const OrientedParticle& p = all_[i];
      state.present[i] = p.present ? 1 : 0;
      state.position[i] = from_eigen(p.position);
      state.velocity[i] = from_eigen(p.velocity);
      state.spin[i] = from_eigen(p.spin);
      state.orientation[i] = plain(p.orientation);
      state.plastic[i] = plain(p.plastic);
      state.plastic_strain[i] = p.plastic_strain;
      state.wear[i] = p.wear;
      for (const GroupMember& m : p.members) {
        state.member_rest[at] = from_eigen(m.rest);
        state.member_linked[at] = m.link == GroupMember::whole ? 1 : 0;
        state.member_turn[at++] = plain(m.turn);
      }
    }
    for (const auto& [ends, memory] : memories_) {
      state.pair_first.push_back(std::uint32_t(ends.first));
      state.pair_second.push_back(std::uint32_t(ends.second));
      state.pair_force.push_back(from_eigen(memory.force));
      state.pair_couple.push_back(from_eigen(memory.couple));
    }
  }

  std::vector<std::size_t> order_;
  std::vector<OrientedParticle> all_;
  PairMemories memories_;
  double until_ = 0;
  StageSeconds seconds_;
};

}  // namespace

std::unique_ptr<Solver> make_shape_matching_solver(Model model) {
  return std::make_unique<MatchingSolver>(std::move(model));
}

std::unique_ptr<Member> make_shape_matching_member(Model model) {
  return std::make_unique<MatchingSolver>(std::move(model));
}

}  // namespace pliant::reference
