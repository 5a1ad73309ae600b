#pragma once

// The solver's state on the host, as every back end starts from it and as checkpoints hold it. Particles and
// members are in the order of Groups.

#include "physics/quaternion.hpp"
#include "solvers/obstacles/removal.hpp"
#include "solvers/shape_matching/groups.hpp"
#include "solvers/shape_matching/progress.hpp"

namespace pliant {

template <class T>
struct NumberOf<Quaternion<T>> : NumberOf<T> {};

}  // namespace pliant

namespace pliant::shape_matching {

template <class Real>
struct Snapshot {
  Progress progress;

  std::vector<Vec3d> position;
  std::vector<Vec3<Real>> velocity, spin;
  std::vector<Quaternion<Real>> orientation;  ///< from rest
  std::vector<Mat3<Real>> plastic;            ///< F_P
  std::vector<Real> plastic_strain;
  std::vector<Real> wear;  ///< the plastic strain that counts towards fracture
  std::vector<std::uint8_t> present;

  /// A member's place in its group's rest shape, from any origin and in the body's typical sizes.
  std::vector<Vec3<Real>> member_rest;
  /// At rest, the group's rotation is the member's orientation times this.
  std::vector<Quaternion<Real>> member_turn;
  std::vector<std::uint8_t> member_linked;

  /// Particles that may touch, and the force and the couple on the second over the mass of the heaviest
  /// typical particle.
  std::vector<std::uint32_t> pair_first, pair_second;
  std::vector<Vec3<Real>> pair_force, pair_couple;

  /// At time 0.
  Snapshot(const Model& model, const Groups& groups) {
    progress.impulses.resize(model.colliders.size() + model.grips.size());
    for (const Body& body : model.bodies) add_particles(model, body);
    orientation.assign(groups.size(), no_turn<Real>());
    plastic.assign(groups.size(), identity<Real>());
    plastic_strain.resize(groups.size());
    wear.resize(groups.size());
    member_turn.assign(groups.members.size(), no_turn<Real>());
    for (std::uint32_t i = 0; i < groups.size(); ++i) {
      const double size = typical_size(model.bodies[groups.bodies[i]]);
      for (const std::uint32_t member : groups.members_of(i)) {
        member_rest.push_back(cast<Real>((1 / size) * (position[member] - position[i])));
        member_linked.push_back(member == i || (present[i] != 0 && present[member] != 0) ? 1 : 0);
      }
    }
  }

  void exchange(Archive& archive) {
    progress.exchange(archive);
    archive.fixed("position", std::span(position));
    archive.fixed("velocity", std::span(velocity));
    archive.fixed("spin", std::span(spin));
    archive.fixed("orientation", std::span(orientation));
    archive.fixed("plastic", std::span(plastic));
    archive.fixed("plastic_strain", std::span(plastic_strain));
    archive.fixed("wear", std::span(wear));
    archive.fixed("present", std::span(present));
    archive.fixed("members.rest", std::span(member_rest));
    archive.fixed("members.turn", std::span(member_turn));
    archive.fixed("members.linked", std::span(member_linked));

    archive.array("pairs.first", pair_first);
    pair_second.resize(pair_first.size());
    for (auto* pushes : {&pair_force, &pair_couple}) pushes->resize(pair_first.size());
    archive.fixed("pairs.second", std::span(pair_second));
    archive.fixed("pairs.force", std::span(pair_force));
    archive.fixed("pairs.couple", std::span(pair_couple));
    for (std::size_t k = 0; k < pair_first.size(); ++k) {
      if (max(pair_first[k], pair_second[k]) >= position.size())
        archive.require(false, "its contacts do not fit the particles");
    }
  }

 private:
  void add_particles(const Model& model, const Body& body) {
    const std::size_t first = position.size();
    for (const Vec3d& point : body.positions) {
      position.push_back(point);
      velocity.push_back(cast<Real>(body.velocity + cross(body.angular_velocity, point - body.center)));
      spin.push_back(cast<Real>(body.angular_velocity));
      present.push_back(is_removed(model, point) ? 0 : 1);
    }
    for (const std::uint32_t id : body.oriented.left_out) present[first + id] = 0;
  }
};

}  // namespace pliant::shape_matching
