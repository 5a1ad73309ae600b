#include "reference/mpm_state.hpp"

#include <algorithm>
#include <cmath>

#include "reference/obstacles.hpp"
#include "solvers/mpm/ledger.hpp"

namespace pliant::reference {
namespace {

Vec3d in_cells(const Model& model, const Particle& p) {
  return (1 / model.policy.cell_size) * Vec3d{p.position.x(), p.position.y(), p.position.z()};
}

/// Each particle gets a bin of its own.
mpm::Ledger make_ledger(const Model& model, const MpmState& state) {
  mpm::Ledger ledger{.status = state.status, .signal_speed = state.signal, .next_ids = state.next_ids};
  for (const Eigen::Vector3d& impulse : state.impulses)
    ledger.impulses.push_back({impulse.x(), impulse.y(), impulse.z()});
  for (const Particle& p : state.particles) {
    Vec3i block{};
    for (int axis = 0; axis < 3; ++axis)
      block[axis] = int(std::floor((in_cells(model, p)[axis] - 1.5) / mpm::block_width));
    ledger.bin_blocks.push_back(block);
    const bool is_debris = model.bodies[p.body].is_meshed() && !is_vertex(model, p);
    ledger.bin_groups.push_back(std::uint32_t(p.grip >= 0 ? mpm::first_held_group(model) + p.grip
                                                          : p.body + (is_debris ? model.bodies.size() : 0)));
    ledger.bin_ends.push_back(std::uint32_t(ledger.bin_blocks.size()));
  }
  for (const auto& [side, node] : state.grid) {
    if (node.unspent_friction == 0) continue;
    const auto& [x, y, z] = side.first;
    ledger.friction_blocks.push_back({int(x >> 2), int(y >> 2), int(z >> 2)});
    ledger.friction_nodes.push_back(mpm::block_index({int(x & 3), int(y & 3), int(z & 3)}) +
                                    (side.second ? mpm::block_nodes : 0));
    ledger.friction.push_back(node.unspent_friction);
  }
  return ledger;
}

MpmState blank_state(const Model& model, const mpm::Ledger& ledger) {
  MpmState state{ledger.status, ledger.signal_speed, {}, ledger.next_ids};
  for (const Vec3d& impulse : ledger.impulses) state.impulses.push_back(to_eigen(impulse));
  for (std::size_t bin = 0; bin < ledger.bin_ends.size(); ++bin) {
    const int grip = std::max(int(ledger.bin_groups[bin]) - int(mpm::first_held_group(model)), -1);
    const std::size_t body = grip < 0 ? ledger.bin_groups[bin] % model.bodies.size() : model.grips[grip].body;
    const double volume = model.bodies[body].point_volume;
    state.particles.resize(ledger.bin_ends[bin],
                           {body, 0, grip, model.bodies[body].material.density * volume, volume});
  }
  for (std::size_t i = 0; i < ledger.friction.size(); ++i) {
    const Vec3i node = mpm::node_of_block(int(ledger.friction_nodes[i] % mpm::block_nodes));
    Index index;
    for (int axis = 0; axis < 3; ++axis)
      index[axis] = std::int64_t(mpm::block_width) * ledger.friction_blocks[i][axis] + node[axis];
    state.grid[{index, ledger.friction_nodes[i] >= mpm::block_nodes}].unspent_friction =
        ledger.friction[i] * ledger.friction_unit;
  }
  return state;
}

/// `place` gives a reference into a particle or an element. The archive holds that less `offset`.
template <class T, class Item, class Place>
void exchange_column(Archive& archive, const std::string& name, std::vector<Item>& particles,
                     const Place& place, T offset = 0) {
  std::vector<T> values;
  values.reserve(particles.size());
  for (Item& p : particles) values.push_back(place(p) - offset);
  archive.fixed(name, std::span(values));
  for (std::size_t i = 0; archive.restoring() && i < values.size(); ++i)
    place(particles[i]) = values[i] + offset;
}

void exchange_positions(Archive& archive, const Model& model, const mpm::Ledger& ledger,
                        std::vector<Particle>& particles) {
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> origins;
    for (std::size_t bin = 0; bin < ledger.bin_ends.size(); ++bin)
      origins.resize(ledger.bin_ends[bin], mpm::block_origin(ledger.bin_blocks[bin])[axis] + 0.5);
    std::vector<std::int32_t> fixed(particles.size());
    for (std::size_t i = 0; !archive.restoring() && i < fixed.size(); ++i)
      fixed[i] = std::int32_t((in_cells(model, particles[i])[axis] - origins[i]) * mpm::position_unit);
    archive.fixed(mpm::component_name("position", axis), std::span(fixed));
    for (std::size_t i = 0; archive.restoring() && i < fixed.size(); ++i)
      particles[i].position[axis] =
          model.policy.cell_size * (origins[i] + double(fixed[i]) / mpm::position_unit);
  }
}

void exchange_meshes(Archive& archive, MpmState& state) {
  int next = 0;
  const auto column = [&](const auto& place) {
    exchange_column<double>(archive, mpm::component_name("mesh.element", next++), state.elements, place);
  };
  for (int k = 0; k < 9; ++k)
    column([k](Tetrahedron & e) -> auto& { return e.plastic_offset(k % 3, k / 3); });
  for (const auto part :
       {&MaterialState::plastic_strain, &MaterialState::plastic_volume, &MaterialState::damage})
    column([part](Tetrahedron & e) -> auto& { return e.history.*part; });

  std::vector<float> fates;
  fates.reserve(state.elements.size());
  for (const Tetrahedron& element : state.elements) fates.push_back(float(element.fate));
  archive.fixed(mpm::component_name("mesh.element", next), std::span(fates));
  for (std::size_t e = 0; e < fates.size(); ++e) state.elements[e].fate = mpm::Fate(int(fates[e]));

  std::vector<double*> turns;
  for (auto& of_body : state.turns) {
    for (Eigen::Quaterniond& turn : of_body)
      turns.insert(turns.end(), {&turn.x(), &turn.y(), &turn.z(), &turn.w()});
  }
  exchange_column<double>(
      archive, "mesh.turn", turns, [](double* number) -> auto& { return *number; });
}

}  // namespace

void exchange_mpm_state(Archive& archive, const Model& model, MpmState& state) {
  mpm::Ledger ledger = archive.restoring() ? mpm::Ledger{} : make_ledger(model, state);
  ledger.exchange(archive, model);
  if (archive.restoring()) {
    MpmState fresh = std::exchange(state, blank_state(model, ledger));
    state.elements = std::move(fresh.elements);
    state.turns = std::move(fresh.turns);
  }
  if (mpm::has_meshes(model)) exchange_meshes(archive, state);
  if (model.implicit) state.pace.exchange_state(archive);

  std::vector<Particle>& particles = state.particles;
  exchange_column<std::int32_t>(
      archive, "id", particles, [](Particle & p) -> auto& { return p.id; });
  exchange_positions(archive, model, ledger, particles);
  const auto column = [&](std::string_view name, int k, const auto& place, double offset = 0) {
    exchange_column<double>(archive, mpm::component_name(name, k), particles, place, offset);
  };
  const bool exact = !archive.restoring() || archive.length("exact_position.0") > 0;
  for (int k = 0; k < 3; ++k) {
    column(
        "velocity", k, [k](Particle & p) -> auto& { return p.velocity[k]; });
    if (exact)
      column(
          "exact_position", k, [k](Particle & p) -> auto& { return p.position[k]; });
  }
  for (int k = 0; k < 9; ++k) {
    const auto deformation = [k](Particle & p) -> auto& { return p.state.deformation(k / 3, k % 3); };
    column(
        "velocity_gradient", k, [k](Particle & p) -> auto& { return p.gradient(k / 3, k % 3); });
    column("displacement_gradient", k, deformation, k % 4 == 0 ? 1 : 0);
    if (exact && k % 4 == 0) column("exact_deformation", k, deformation);
  }
  column(
      "plastic_strain", 0, [](Particle & p) -> auto& { return p.state.plastic_strain; });
  column(
      "plastic_volume_strain", 0, [](Particle & p) -> auto& { return p.state.plastic_volume; });
  column(
      "damage", 0, [](Particle & p) -> auto& { return p.state.damage; });
}

}  // namespace pliant::reference
