#pragma once

// Puts a model on the device.

#include <algorithm>
#include <cmath>

#include "solvers/mpm/binning.hpp"
#include "solvers/mpm/clock.hpp"

namespace pliant::mpm {

inline double particle_mass(const Body& body) { return body.material.density * body.point_volume; }

inline Constants make_constants(const Model& model) {
  Constants constants{};
  constants.policy = model.policy;
  constants.cell_size = float(model.policy.cell_size);
  constants.gravity = cast<float>(model.gravity);
  constants.rpic_damping = float(model.rpic_damping);
  constants.drag = float(model.drag);
  constants.removes = smallest(model.keep_max) < unlimited;
  constants.collider_count = std::uint32_t(model.colliders.size());
  for (const Body& body : model.bodies) {
    constants.heaviest_particle = max(constants.heaviest_particle, particle_mass(body));
  }
  for (const Body& body : model.bodies) {
    constants.relative_total_mass +=
        double(body.positions.size()) * particle_mass(body) / constants.heaviest_particle;
  }
  constants.runaway_speed = runaway_speed(model);
  return constants;
}

/// One group per body, then one per grip.
inline std::vector<Group> make_groups(const Model& model, const Constants& constants) {
  std::vector<Group> groups;
  for (const Body& body : model.bodies) {
    groups.push_back({make_material(body.material), float(particle_mass(body) / constants.heaviest_particle),
                      std::int32_t(groups.size()), -1});
  }
  for (std::size_t i = 0; i < model.grips.size(); ++i) {
    Group held = groups[model.grips[i].body];
    held.grip = std::int32_t(model.colliders.size() + i);
    groups.push_back(held);
  }
  return groups;
}

inline std::vector<Obstacle> make_obstacles(const Model& model) {
  std::vector<Obstacle> obstacles;
  obstacles.reserve(model.colliders.size() + model.grips.size());
  for (const Collider& c : model.colliders) {
    obstacles.push_back({c.shape, c.motion, c.contact, float(c.friction), c.top_speed, unlimited});
  }
  for (const Grip& grip : model.grips) {
    const Primitive anchor{PrimitiveKind::sphere, model.bodies[grip.body].center};
    obstacles.push_back({anchor, grip.motion, Contact::sticky, 0, grip.top_speed, grip.release});
  }
  return obstacles;
}

/// Gives the particles of one body its rigid velocity, and no strain.
template <class Executor>
void start_body(Executor& executor, const ParticleView<Executor>& particles, SpanOf<Executor, Bin> bins,
                const Body& body, std::size_t first, double cell_size) {
  const Vec3d center = body.center, velocity = body.velocity, w = body.angular_velocity;
  const Mat3d spin{{0, w.z, -w.y}, {-w.z, 0, w.x}, {w.y, -w.x, 0}};
  executor.for_each(body.positions.size(), [=] PLIANT_LAMBDA(std::size_t id) {
    const std::size_t i = first + id;
    const Vec3d at = cell_size * world_cells(bins[particles.bin[i]].block, particles.position_of(i));
    particles.store(column::velocity, i, cast<float>(velocity + spin * (at - center)));
    particles.store(column::velocity_gradient, i, cast<float>(spin));
    PLIANT_UNROLL
    for (int index = column::displacement_gradient; index < column::count; ++index)
      particles.real[index].store(i, 0.0f);
    particles.id.store(i, std::int32_t(id));
  });
}

/// Uploads the points in the order given. Each run of them that shares a block becomes a bin of its own,
/// which is all that the first real binning needs. The model's positions are freed on the way.
template <class Executor>
void load_particles(Executor& executor, Model& model, const BinRules& rules, Particles<Executor>& particles,
                    Grid<Executor>& grid) {
  std::size_t total = 0;
  for (const Body& body : model.bodies) total += body.positions.size();
  particles.allocate(total);
  const ParticleView<Executor> view = particles.view();

  constexpr std::size_t piece = 1 << 16;
  std::vector<Bin> bins;
  std::array<std::vector<std::int32_t>, 3> positions;
  std::vector<std::uint32_t> bin_of;
  std::size_t done = 0;
  for (std::size_t b = 0; b < model.bodies.size(); ++b) {
    const Body& body = model.bodies[b];
    for (std::size_t id = 0; id < body.positions.size(); ++id) {
      const bool held = !body.grip.empty() && body.grip[id] >= 0;
      const auto group = std::uint32_t(held ? rules.first_held_group + body.grip[id] : b);
      const Vec3d cells = (1 / model.policy.cell_size) * body.positions[id];
      Vec3i block{};
      for (int axis = 0; axis < 3; ++axis) block[axis] = int(std::floor((cells[axis] - 1.5) / block_width));
      if (bins.empty() || bins.back().group != group || largest(abs(bins.back().block - block)) > 0) {
        bins.push_back({block, group, 0, 0, clamped_position(block, rules.keep_min),
                        clamped_position(block, rules.keep_max)});
      }
      const Vec3i position = clamped_position(block, cells);
      for (int axis = 0; axis < 3; ++axis) positions[axis].push_back(position[axis]);
      bin_of.push_back(std::uint32_t(bins.size() - 1));
      if (bin_of.size() < piece && done + bin_of.size() < total) continue;
      for (int axis = 0; axis < 3; ++axis) {
        executor.upload(view.position[axis].subspan(done, bin_of.size()), positions[axis].data());
        positions[axis].clear();
      }
      executor.upload(view.bin.subspan(done, bin_of.size()), bin_of.data());
      done += bin_of.size();
      bin_of.clear();
    }
  }
  upload_all(executor, grid.bins, bins);

  std::size_t first = 0;
  for (Body& body : model.bodies) {
    start_body(executor, view, grid.bins.span(), body, first, model.policy.cell_size);
    first += body.positions.size();
    body.positions = std::vector<Vec3d>();
  }
}

}  // namespace pliant::mpm
