#pragma once

// The solver's state on the host, as every back end starts from it and as checkpoints hold it. Particles are
// numbered by body and then by id, removed ones included. Volumes and embedded space are in units of the
// body's typical size, and all else in SI units.

#include <numeric>

#include "solvers/embedding/progress.hpp"

namespace pliant::embedding {

template <class Real>
struct Snapshot {
  Progress progress;

  std::vector<Vec3d> position;
  std::vector<Vec3d> embedded;  ///< from the body's first centre
  std::vector<Vec3<Real>> velocity, acceleration;
  std::vector<Vec3<Real>> reaction;    ///< the acceleration by contacts, colliders and grips in the last kick
  std::vector<Vec3<Real>> last_shift;  ///< in embedded space, from which the next solve starts
  std::vector<Mat3<Real>> offset;      ///< from rest space to embedded space: the inverse of Ward's P
  std::vector<Real> volume;            ///< zero once the particle is removed
  std::vector<Real> plastic_strain, plastic_volume_strain, damage, friction_credit;
  std::vector<Real> flow_share;  ///< of the shear strain, since embedded space last moved

  /// Each particle's links, one particle after another. Both ends list a link, with the same weights.
  std::vector<std::uint32_t> link_count, link_other;
  std::vector<Real> link_weight, link_target;

  /// Particles that may touch, and the force on the second over the mass of the heaviest typical particle.
  std::vector<std::uint32_t> pair_first, pair_second;
  std::vector<Vec3<Real>> pair_force;

  /// At rest in embedded space, with no links or forces yet.
  explicit Snapshot(const Model& model) {
    progress.impulses.resize(model.colliders.size() + model.grips.size());
    for (const Body& body : model.bodies) {
      for (std::size_t id = 0; id < body.positions.size(); ++id) {
        const Vec3d arm = body.positions[id] - body.center;
        position.push_back(body.positions[id]);
        embedded.push_back((1 / typical_size(body)) * arm);
        velocity.push_back(cast<Real>(body.velocity + cross(body.angular_velocity, arm)));
        volume.push_back(Real(body.volume_of(id) / body.point_volume));
      }
    }
    const std::size_t count = position.size();
    for (auto* array : {&acceleration, &reaction, &last_shift}) array->resize(count);
    for (auto* array : {&plastic_strain, &plastic_volume_strain, &damage, &friction_credit, &flow_share})
      array->resize(count);
    offset.assign(count, identity<Real>());
    link_count.resize(count);
  }

  void exchange(Archive& archive) {
    progress.exchange(archive);
    archive.fixed("position", std::span(position));
    archive.fixed("embedded", std::span(embedded));
    archive.fixed("velocity", std::span(velocity));
    archive.fixed("acceleration", std::span(acceleration));
    archive.fixed("reaction", std::span(reaction));
    archive.fixed("last_shift", std::span(last_shift));
    archive.fixed("offset", std::span(offset));
    archive.fixed("volume", std::span(volume));
    archive.fixed("plastic_strain", std::span(plastic_strain));
    archive.fixed("plastic_volume_strain", std::span(plastic_volume_strain));
    archive.fixed("damage", std::span(damage));
    archive.fixed("friction_credit", std::span(friction_credit));
    archive.fixed("flow_share", std::span(flow_share));

    archive.fixed("links.count", std::span(link_count));
    archive.array("links.other", link_other);
    archive.array("links.weight", link_weight);
    archive.array("links.target", link_target);
    const std::size_t links = std::accumulate(link_count.begin(), link_count.end(), std::size_t(0));
    archive.require(
        names_particles(link_other, links) && link_weight.size() == links && link_target.size() == links,
        "its links do not fit the particles");

    archive.array("pairs.first", pair_first);
    archive.array("pairs.second", pair_second);
    archive.array("pairs.force", pair_force);
    archive.require(
        names_particles(pair_first, pair_force.size()) && names_particles(pair_second, pair_force.size()),
        "its contacts do not fit the particles");
  }

 private:
  bool names_particles(const std::vector<std::uint32_t>& indices, std::size_t count) const {
    return indices.size() == count &&
           std::ranges::all_of(indices, [this](std::uint32_t i) { return i < position.size(); });
  }
};

}  // namespace pliant::embedding
