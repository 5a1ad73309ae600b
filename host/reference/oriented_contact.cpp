#include "reference/oriented_contact.hpp"

#include <Eigen/SVD>

#include "physics/point_contact.hpp"
#include "solvers/shape_matching/rules.hpp"

namespace pliant::reference {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

struct Rigid {
  Vector3d velocity, spin;
  double lightness, turnability;  ///< the inverses of mass and inertia

  Vector3d velocity_at(const Vector3d& arm) const { return velocity + spin.cross(arm); }

  void strike(const Vector3d& arm, const Vector3d& impulse) {
    velocity += lightness * impulse;
    spin += turnability * arm.cross(impulse);
  }

  /// As one of its pairs has it.
  Rigid shared_by(double pairs, double presence) const {
    const double split = std::max(pairs, 1.0) / presence;
    return {velocity, spin, split * lightness, split * turnability};
  }

  Matrix3d response(const Vector3d& arm) const {
    return lightness * Matrix3d::Identity() - turnability * cross_matrix(arm) * cross_matrix(arm);
  }
};

Vector3d coulomb_impulse(Contact contact, double friction, const Matrix3d& response, const Vector3d& normal,
                         const Vector3d& velocity) {
  Vector3d stop = -response.inverse() * velocity;
  if (contact == Contact::sticky) return stop;
  const double own = normal.dot(response * normal), closing = -normal.dot(velocity);
  if (closing <= 0) return (contact == Contact::slip ? closing / own : 0) * normal;
  const Vector3d sideways = normal.cross(stop).cross(normal);
  if (sideways.norm() <= friction * normal.dot(stop)) return stop;
  const auto sliding = [&](const Vector3d& guess) -> Vector3d {
    const Vector3d direction = normal + friction * normal.cross(guess).cross(normal).normalized();
    return closing / std::max(normal.dot(response * direction), least_mobility_share * own) * direction;
  };
  const Vector3d first = sliding(stop);
  return sliding(first - 2 * (velocity + response * first) / response.trace());
}

Vector3d at_most(double size, const Vector3d& a) { return std::min(a.norm(), size) * a.normalized(); }

double radius_of(const OrientedParticle& p) {
  return std::sqrt(Eigen::JacobiSVD<Matrix3d>(p.form).singularValues()[0]);
}

bool is_jagged(const OrientedParticle& p) {
  return std::ranges::count(p.members, GroupMember::cut, &GroupMember::link) > 0;
}

double extent_along(const OrientedParticle& p, const Vector3d& n) { return std::sqrt(n.dot(p.form * n)); }
Vector3d tip_along(const OrientedParticle& p, const Vector3d& n) { return p.form * n / extent_along(p, n); }

bool is_bare(const OrientedParticle& p) { return p.is_outer || is_jagged(p); }

class OrientedContacts {
 public:
  OrientedContacts(const Model& model, const Colliders& colliders, double time, double pass,
                   std::vector<OrientedParticle>& particles)
      : model_(model), colliders_(colliders), time_(time), pass_(pass), particles_(particles) {}

  void resolve(PairMemories& memories, std::vector<Vec3d>& impulses) {
    std::vector<double> shares(particles_.size());
    for (std::size_t a = 0; a < particles_.size(); ++a) {
      for (std::size_t b = a + 1; b < particles_.size(); ++b) {
        const double presence = may_touch(a, b) ? add_touch(a, b, memories) : 0;
        shares[a] += presence;
        shares[b] += presence;
      }
    }
    for (int iteration = 0; iteration < shape_matching::contact_iterations; ++iteration) {
      std::vector<Vec3d> unused = impulses;
      const std::vector<Rigid> bodies = outcome(unused);
      for (Touch& t : touches_)
        improve(t, bodies[t.a].shared_by(shares[t.a], t.presence),
                bodies[t.b].shared_by(shares[t.b], t.presence));
    }
    const std::vector<Rigid> bodies = outcome(impulses);
    for (std::size_t i = 0; i < bodies.size(); ++i) {
      particles_[i].velocity = bodies[i].velocity;
      particles_[i].spin = bodies[i].spin;
    }
    memories.clear();
    for (const Touch& t : touches_) {
      memories[{t.a, t.b}] = {t.impulse / memory_unit_, t.couple / memory_unit_};
      particles_[t.a].withheld -= t.impulse;
      particles_[t.b].withheld += t.impulse;
    }
  }

 private:
  struct Touch {
    std::size_t a, b;
    Vector3d normal, arm_a, arm_b, impulse, couple;
    double approach, presence;
  };

  double friction_of(std::size_t i) const { return model_.bodies[particles_[i].body].friction; }

  bool may_touch(std::size_t a, std::size_t b) const {
    const OrientedParticle &first = particles_[a], &second = particles_[b];
    const double reach = std::sqrt(first.form.trace()) + std::sqrt(second.form.trace()) +
                         model_.policy.cell_size + pass_ * (second.velocity - first.velocity).norm();
    return first.present && second.present && is_bare(first) && is_bare(second) &&
           !(first.held && second.held) && (second.position - first.position).norm() < reach &&
           std::ranges::none_of(first.members, [b](const GroupMember& m) {
             return m.particle == b && m.link != GroupMember::cut;
           });
  }

  double approach_for(double gap) const {
    return gap > 0 ? gap / pass_ : -std::min(-shape_matching::collider_recovery * gap / pass_, recovery_);
  }

  double add_touch(std::size_t a, std::size_t b, const PairMemories& memories) {
    const OrientedParticle &first = particles_[a], &second = particles_[b];
    const Vector3d offset = second.position - first.position;
    Vector3d n = offset.normalized();
    for (int iteration = 0; iteration < separation_iterations; ++iteration)
      n = (Matrix3d(first.form / extent_along(first, n) + second.form / extent_along(second, n)).inverse() *
           offset)
              .normalized();
    const double gap = n.dot(offset) - extent_along(first, n) - extent_along(second, n);
    const double nearest = gap + pass_ * std::min(n.dot(second.velocity - first.velocity), 0.0);
    const double presence =
        std::min(1 - nearest / (shape_matching::contact_margin * model_.policy.cell_size), 1.0);
    if (!(presence > 0)) return 0;

    const PairMemory memory = memories.contains({a, b}) ? memories.at({a, b}) : PairMemory{};
    const Vector3d point = (tip_along(first, n) + offset + tip_along(second, -n)) / 2;
    touches_.push_back({a, b, n, point, point - offset, presence * memory_unit_ * memory.force,
                        presence * memory_unit_ * memory.couple, std::max(gap, 0.0) / pass_, presence});
    return presence;
  }

  void improve(Touch& t, Rigid a, Rigid b) const {
    const double friction = std::min(friction_of(t.a), friction_of(t.b));
    a.strike(t.arm_a, t.impulse);
    b.strike(t.arm_b, -t.impulse);
    t.impulse =
        coulomb_impulse(Contact::separate, friction, a.response(t.arm_a) + b.response(t.arm_b), t.normal,
                        b.velocity_at(t.arm_b) - a.velocity_at(t.arm_a) + t.approach * t.normal);
    a.strike(t.arm_a, -t.impulse);
    b.strike(t.arm_b, t.impulse);
    const OrientedParticle &first = particles_[t.a], &second = particles_[t.b];
    const double arm =
        is_jagged(first) || is_jagged(second) ? std::min(radius_of(first), radius_of(second)) : 0;
    t.couple = at_most(shape_matching::jaggedness * friction * arm * t.impulse.dot(t.normal),
                       t.couple + (a.spin - b.spin) / (a.turnability + b.turnability));
  }

  /// The particles under the pairs' impulses and then the colliders'.
  std::vector<Rigid> outcome(std::vector<Vec3d>& impulses) const {
    std::vector<Rigid> bodies;
    bodies.reserve(particles_.size());
    for (const OrientedParticle& p : particles_)
      bodies.push_back({p.velocity, p.spin, p.held ? 0 : 1 / p.mass, p.held ? 0 : 1 / p.inertia});
    for (const Touch& t : touches_) {
      bodies[t.a].strike(t.arm_a, -t.impulse);
      bodies[t.b].strike(t.arm_b, t.impulse);
      bodies[t.a].spin -= bodies[t.a].turnability * t.couple;
      bodies[t.b].spin += bodies[t.b].turnability * t.couple;
    }
    for (std::size_t i = 0; i < bodies.size(); ++i) {
      for (std::size_t c = 0; c < model_.colliders.size() && particles_[i].present && !particles_[i].held;
           ++c)
        impulses[c] = impulses[c] - from_eigen(meet(c, particles_[i], bodies[i]));
    }
    return bodies;
  }

  Vector3d meet(std::size_t c, const OrientedParticle& p, Rigid& body) const {
    const Collider& collider = model_.colliders[c];
    const Surface surface = colliders_.surface(c, p.position);
    const double extent = extent_along(p, surface.normal);
    const double touching =
        std::min(extent, collider.level_set ? level_set_touch * collider.level_set->voxel_size : unlimited);
    const Vector3d arm = touching / extent * tip_along(p, -surface.normal);
    const double gap = surface.distance - touching;
    const Contact contact =
        gap < holding_gap * model_.policy.cell_size ? collider.contact : Contact::separate;
    const Vector3d moving = surface.velocity +
                            frame_velocity(collider.motion, time_, pass_, p.position + arm) -
                            frame_velocity(collider.motion, time_, pass_, p.position);
    const double approach = contact == Contact::separate ? approach_for(gap) : 0;
    if (is_jagged(p)) {
      Vector3d turning = Vector3d::Zero();
      for (int axis = 0; axis < 3; ++axis) {
        const Vector3d unit = Vector3d::Unit(axis);
        turning += unit.cross(frame_velocity(collider.motion, time_, pass_, p.position + unit) -
                              frame_velocity(collider.motion, time_, pass_, p.position)) /
                   2;
      }
      const Vector3d momentum = p.mass * (body.velocity - moving + approach * surface.normal);
      const double most = shape_matching::jaggedness * collider.friction * radius_of(p) *
                          std::max(-momentum.dot(surface.normal), 0.0);
      body.spin -= at_most(most, p.inertia * (body.spin - turning) + momentum.cross(arm)) / p.inertia;
    }
    Vector3d impulse = coulomb_impulse(contact, collider.friction, body.response(arm), surface.normal,
                                       body.velocity_at(arm) - moving + approach * surface.normal);
    body.strike(arm, impulse);
    return impulse;
  }

  const Model& model_;
  const Colliders& colliders_;
  double time_, pass_, recovery_ = shape_matching::recovery_speed(model_);
  double memory_unit_ = pass_ * heaviest_typical_mass(model_);
  std::vector<OrientedParticle>& particles_;
  std::vector<Touch> touches_;
};

}  // namespace

void resolve_contacts(const Model& model, const Colliders& colliders, double time, double pass,
                      std::vector<OrientedParticle>& particles, PairMemories& memories,
                      std::vector<Vec3d>& impulses) {
  OrientedContacts(model, colliders, time, pass, particles).resolve(memories, impulses);
}

}  // namespace pliant::reference
