// Rigid bodies, with a 6 × 6 mass matrix each and the motions that a hinge leaves as columns of a basis.

#include <Eigen/Geometry>

#include "reference/member.hpp"
#include "reference/obstacles.hpp"
#include "solvers/structured/bodies.hpp"
#include "solvers/structured/rigid_motion.hpp"

namespace pliant::reference {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using Vector6d = Eigen::Matrix<double, 6, 1>;
using Matrix6d = Eigen::Matrix<double, 6, 6>;

/// One body, as it is now.
struct Rigid {
  Rigid(const Body& source, const structured::RigidState& state)
      : body(&source),
        center(to_eigen(state.center)),
        turn(state.turn.scalar, state.turn.vector.x, state.turn.vector.y, state.turn.vector.z) {
    momenta << mass() * to_eigen(state.velocity), to_eigen(state.momentum);
  }

  void save(structured::RigidState& state) const {
    const Vector6d kept = masses() * motion();
    state = {from_eigen(center),
             from_eigen(kept.head<3>() / mass()),
             from_eigen(kept.tail<3>()),
             {from_eigen(turn.vec()), turn.w()},
             state.present};
  }

  double mass() const { return body->material.density * body->point_volume * double(body->positions.size()); }

  Matrix6d masses() const {
    Matrix3d inertia;
    for (int k = 0; k < 3; ++k) inertia.col(k) = to_eigen(body->structure->inertia.column(k));
    Matrix6d all = mass() * Matrix6d::Identity();
    all.bottomRightCorner<3, 3>() = turn * inertia * turn.inverse();
    return all;
  }

  Matrix6d mobility() const {
    const auto& hinge = body->structure->hinge;
    if (!hinge) {
      Matrix6d all = Matrix6d::Identity() / mass();
      all.bottomRightCorner<3, 3>() = masses().bottomRightCorner<3, 3>().inverse();
      return all;
    }
    Vector6d allowed;
    allowed << to_eigen(hinge->axis).cross(center - to_eigen(hinge->point)), to_eigen(hinge->axis);
    return allowed * allowed.transpose() / allowed.dot(masses() * allowed);
  }

  Vector6d motion() const { return mobility() * momenta; }
  Vector3d arm(std::size_t id) const { return turn * to_eigen(body->positions[id] - body->center); }

  /// From the body's motion to a point's velocity.
  Eigen::Matrix<double, 3, 6> jacobian(std::size_t id) const {
    Eigen::Matrix<double, 3, 6> result = Eigen::Matrix<double, 3, 6>::Identity();
    for (int k = 0; k < 3; ++k) result.col(3 + k) = Vector3d::Unit(k).cross(arm(id));
    return result;
  }

  void coast(double step) {
    const auto by = [](const Vector3d& angles) {
      return Eigen::Quaterniond(Eigen::AngleAxisd(angles.norm(), angles.normalized()));
    };
    if (const auto& hinge = body->structure->hinge) {
      const Eigen::Quaterniond way = by(step * motion().tail<3>());
      center = to_eigen(hinge->point) + way * (center - to_eigen(hinge->point));
      momenta << way * momenta.head<3>().eval(), way * momenta.tail<3>().eval();
      turn = way * turn;
      return;
    }
    Rigid midway = *this;
    for (int iteration = 0; iteration < 30; ++iteration)
      midway.turn = by(step / 2 * midway.motion().tail<3>()) * turn;
    center += step * momenta.head<3>() / mass();
    turn = (by(step * midway.motion().tail<3>()) * turn).normalized();
  }

  void follow(const Motion& grip, double time, double step) {
    const Vector3d velocity = frame_velocity(grip, time, step, center);
    Matrix3d way = Matrix3d::Identity();
    for (int k = 0; k < 3; ++k)
      way.col(k) += step * (frame_velocity(grip, time, step, center + Vector3d::Unit(k)) - velocity);
    center += step * velocity;
    turn = (Eigen::Quaterniond(way) * turn).normalized();
    Vector6d moving;
    moving << velocity,
        Vector3d(way(2, 1) - way(1, 2), way(0, 2) - way(2, 0), way(1, 0) - way(0, 1)) / (2 * step);
    momenta = masses() * moving;
  }

  const Body* body;
  Vector3d center;
  Eigen::Quaterniond turn;
  Vector6d momenta;
};

class RigidMember final : public structured::Bodies, public Member {
 public:
  explicit RigidMember(Model party) : Bodies(std::move(party)) {
    for (structured::RigidState& state : state_.rigid)
      state.present = is_stray(model_, to_eigen(state.center)) ? 0 : 1;
  }

  BodySet& bodies() override { return *this; }
  double longest_step() const override { return structured::longest_rigid_step(model_, state_.rigid); }

  std::vector<ContactPoint> contact_points() override {
    std::vector<ContactPoint> all;
    each_body([&](std::size_t b, const Rigid& rigid, std::size_t first, std::size_t count) {
      const Vector6d motion = rigid.motion();
      for (std::size_t id = 0; id < count; ++id)
        all.push_back({rigid.center + rigid.arm(id), rigid.jacobian(id) * motion, 0, b,
                       mesh_.grips[first + id], state_.rigid[b].present != 0});
    });
    return all;
  }

  bool begin_step(double end) override {
    end_ = end;
    const double step = end - state_.status.time, decay = std::exp(-model_.drag * step);
    each_body([&](std::size_t b, Rigid rigid, std::size_t, std::size_t) {
      rigid.momenta.head<3>() += rigid.mass() * (step * to_eigen(model_.gravity) - to_eigen(model_.wind));
      rigid.momenta *= decay;
      rigid.momenta.head<3>() += rigid.mass() * to_eigen(model_.wind);
      rigid.save(state_.rigid[b]);
    });
    return true;
  }

  Vectors respond(const Vectors& impulses) override {
    Vectors changes;
    each_body([&](std::size_t, const Rigid& rigid, std::size_t first, std::size_t count) {
      const Vector6d change = rigid.mobility() * total(rigid, impulses, first);
      for (std::size_t id = 0; id < count; ++id) changes.emplace_back(rigid.jacobian(id) * change);
    });
    return changes;
  }

  /// Translation counts once, and turning by its trace.
  std::vector<double> mobilities(const std::vector<double>& loads) override {
    std::vector<double> all;
    each_body([&](std::size_t, const Rigid& rigid, std::size_t first, std::size_t count) {
      const double free = rigid.body->structure->hinge ? 0 : 2 / rigid.mass();
      const Matrix6d mobility = rigid.mobility();
      double sum = 0;
      for (std::size_t id = 0; id < count; ++id)
        sum += loads[first + id] *
               ((rigid.jacobian(id) * mobility * rigid.jacobian(id).transpose()).trace() - free);
      all.insert(all.end(), count, sum);
    });
    return all;
  }

  void end_step(const Vectors& impulses, const Vectors& /*nudges*/, bool /*ends_frame*/) override {
    const double time = state_.status.time, step = end_ - time;
    double top = 0;
    std::size_t fastest = 0, points = 0;
    each_body([&](std::size_t b, Rigid rigid, std::size_t first, std::size_t count) {
      if (state_.rigid[b].present == 0) return;
      if (const int grip = mesh_.grips[first]; grip >= 0 && time + step / 2 < model_.grips[grip].release) {
        const Vector3d before = rigid.momenta.head<3>();
        rigid.follow(model_.grips[grip].motion, time, step);
        book(grip, from_eigen(std::exp(model_.drag * step) * (before - rigid.momenta.head<3>())));
      } else {
        rigid.momenta += total(rigid, impulses, first);
        rigid.coast(step);
      }
      rigid.save(state_.rigid[b]);
      state_.rigid[b].present = is_stray(model_, rigid.center) ? 0 : 1;
      points += count;
      if (length(state_.rigid[b].velocity) <= top) return;
      top = length(state_.rigid[b].velocity);
      fastest = b;
    });
    count_step(end_, points, top, fastest);
  }

 private:
  template <class Visit>
  void each_body(const Visit& visit) const {
    for (std::size_t b = 0; b < model_.bodies.size(); ++b)
      visit(b, Rigid(model_.bodies[b], state_.rigid[b]), mesh_.first_vertices[b],
            model_.bodies[b].positions.size());
  }

  static Vector6d total(const Rigid& rigid, const Vectors& impulses, std::size_t first) {
    Vector6d sum = Vector6d::Zero();
    for (std::size_t id = 0; id < rigid.body->positions.size(); ++id)
      sum += rigid.jacobian(id).transpose() * impulses[first + id];
    return sum;
  }

  double end_ = 0;
};

}  // namespace

std::unique_ptr<Member> make_rigid_member(Model model) {
  return std::make_unique<RigidMember>(std::move(model));
}

}  // namespace pliant::reference
