#pragma once

// The parts of a model that never change, in the form that kernels read.

#include "physics/return_map.hpp"
#include "solvers/mpm/clock.hpp"
#include "solvers/mpm/storage.hpp"
#include "solvers/obstacles/tables.hpp"

namespace pliant::mpm {

inline double particle_mass(const Body& body) { return body.material.density * body.point_volume; }

inline Constants make_constants(const Model& model) {
  Constants constants{};
  constants.policy = model.policy;
  constants.cell_size = float(model.policy.cell_size);
  constants.gravity = cast<float>(model.gravity);
  constants.rpic_damping = float(model.rpic_damping);
  constants.drag = float(model.drag);
  constants.wind = cast<float>(model.wind);
  constants.removes = smallest(model.keep_max) < unlimited || !model.kill_volumes.empty();
  constants.collider_count = std::uint32_t(model.colliders.size());
  for (const Body& body : model.bodies) {
    constants.heaviest_particle = max(constants.heaviest_particle, particle_mass(body));
  }
  constants.runaway_speed = runaway_speed(model);
  constants.implicit = model.implicit;
  return constants;
}

/// In the order that `first_held_group` describes.
inline std::vector<Group> make_groups(const Model& model, const Constants& constants) {
  std::vector<Group> groups;
  for (const Body& body : model.bodies) {
    groups.push_back({make_material(body.material), float(particle_mass(body) / constants.heaviest_particle),
                      float(touch_radius(body, model.policy.cell_size)), std::int32_t(groups.size()), -1,
                      body.is_meshed() ? Role::vertex : Role::particle});
  }
  for (std::size_t body = 0; groups.size() < first_held_group(model); ++body) {
    groups.push_back(groups[body]);
    groups.back().role = Role::debris;
  }
  for (std::size_t i = 0; i < model.grips.size(); ++i) {
    Group held = groups[model.grips[i].body];
    held.grip = std::int32_t(model.colliders.size() + i);
    groups.push_back(held);
  }
  return groups;
}

/// A bit for each of a particle's float columns that any of the groups can change.
inline std::uint32_t used_columns(const std::vector<Group>& groups) {
  std::uint32_t bits = (1U << column::displacement_gradient) - 1;
  for (const Group& group : groups) {
    if (group.role != Role::particle) return ~0U;
    const StateUse use = state_use(group.material);
    const std::uint32_t entries =
        group.material.elasticity == Elasticity::fluid ? 0b100'010'001 : 0b111'111'111;
    bits |= entries << column::displacement_gradient | std::uint32_t(use.strain) << column::plastic_strain |
            std::uint32_t(use.volume) << column::plastic_volume | std::uint32_t(use.damage) << column::damage;
  }
  return bits;
}

inline std::vector<Primitive> kill_volumes_in_cells(const Model& model) {
  const double cells = 1 / model.policy.cell_size;
  std::vector<Primitive> volumes;
  volumes.reserve(model.kill_volumes.size());
  for (const Primitive& v : model.kill_volumes)
    volumes.push_back({v.kind, cells * v.center, v.axes, cells * v.half_size});
  return volumes;
}

/// Owns what ControlView shows.
template <class Executor>
struct Control {
  Control(Executor& executor, const Model& model)
      : constants(make_constants(model)),
        host_groups(make_groups(model, constants)),
        all(executor, ObstacleTables(model)) {
    const std::size_t count = all.obstacles.size();
    upload_all(executor, groups, host_groups);

    upload_all(executor, kill_volumes, kill_volumes_in_cells(model));
    upload_all(executor, step_impulses, std::vector<std::uint64_t>(3 * count));
    upload_all(executor, impulses, std::vector<Vec3d>(count));
    clock.reset(1);
    peaks.reset(peak_count);
    poses.reset(2 * count);
  }

  ControlView<Executor> view() {
    return {all.view(),   constants,    groups.span(),        kill_volumes.span(), clock.span(),
            peaks.span(), poses.span(), step_impulses.span(), impulses.span()};
  }

  Constants constants;
  std::vector<Group> host_groups;
  BufferOf<Executor, Group> groups;
  ObstacleBuffers<Executor> all;
  BufferOf<Executor, Primitive> kill_volumes;
  BufferOf<Executor, Clock> clock;
  BufferOf<Executor, std::uint64_t> peaks, step_impulses;
  BufferOf<Executor, ObstaclePose> poses;
  BufferOf<Executor, Vec3d> impulses;
};

}  // namespace pliant::mpm
