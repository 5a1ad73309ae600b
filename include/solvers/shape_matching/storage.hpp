#pragma once

// The solver's device memory, and its way to and from the host.

#include "solvers/shape_matching/measuring.hpp"
#include "solvers/shape_matching/pair_list.hpp"
#include "solvers/shape_matching/readout.hpp"
#include "solvers/shape_matching/rows.hpp"

namespace pliant::shape_matching {

/// Fixed point then reaches 128 times as far, which is past any link or contact.
inline double longest_radius(const Model& model) {
  double radius = 0;
  for (const Body& body : model.bodies) {
    for (const Ellipsoid& each : body.oriented.ellipsoids) radius = max(radius, largest(each.radii));
  }
  return radius;
}

/// Owns what View shows, and the pairs. The model and the groups must outlive it.
template <class Executor>
class Storage {
 public:
  Storage(Executor& executor, const Model& model, const Groups& groups)
      : rows(groups), pairs(executor, rows.size()), executor_(executor), model_(model), groups_(groups) {
    std::vector<std::uint32_t> member_parts(rows.entries());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      for (std::size_t k = 0; k < rows.starts[row / slice_rows + 1] - rows.starts[row / slice_rows]; ++k)
        member_parts[rows.entry(row, k)] = std::uint32_t(part::count * row);
    }
    rows.for_each_member(groups, [&](std::uint32_t at, std::size_t entry) {
      member_parts[entry] = part::count * rows.of_number[groups.members[at]];
    });
    upload_all(executor, member_starts_, rows.starts);
    upload_all(executor, member_parts_, member_parts);
    upload_all(executor, traits_, traits());
    shells_.reset(part::count * rows.size());
    fill(executor, shells_.span(), Vec4f{});
    restraint_.reset(model.grips.empty() ? 0 : part::count * rows.size());
    fill(executor, restraint_.span(), Vec4f{});
    upload_all(executor, numbers_, rows.numbers);
    collected_.reset(groups.size());
    readings_.reset(reading::count * rows.size());
    report_.reset(report::impulses + 3 * (model.colliders.size() + model.grips.size()));
  }

  View<Executor> view() const {
    return {traits_.span(),
            position_.span(),
            parts_.span(),
            {columns_.span()},
            {member_starts_.span(), member_parts_.span(), {member_columns_.span()}},
            shells_.span(),
            restraint_.span(),
            report_.span(),
            model_.bodies.front().center,
            metres_per_fixed_};
  }

  void load(const Snapshot<float>& state) {
    const View<Executor> frame = view();
    std::vector<Vec3d> position(rows.size());
    std::vector<Vec4f> parts(part::count * rows.size());
    std::vector<float> columns(column::count * rows.size());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      // A spare row is a copy of any particle, alone and not present.
      const bool spare = rows.numbers[row] == neighbors::none;
      const std::uint32_t i = spare ? 0 : rows.numbers[row], id = groups_.id_of(i);
      const Body& body = model_.bodies[groups_.bodies[i]];
      const double sizes = 1 / typical_size(body);
      position[row] = state.position[i];
      Vec4f* own = &parts[part::count * row];
      own[part::place] = {frame.place_of(state.position[i]), float(body.volume_of(id) / body.point_volume)};
      own[part::velocity] = {state.velocity[i], 1};
      own[part::spin] = {state.spin[i], float(square(sizes) * body.oriented.ellipsoids[id].moment)};
      own[part::orientation] = {state.orientation[i].vector, state.orientation[i].scalar};

      const HostColumns<column::count> to{{columns.data()}};
      const OneLane lane{row};
      put_constants(to, lane, body, id);
      to.put(lane, column::present, spare ? 0.0f : float(state.present[i]));
      to.put(lane, column::plastic, state.plastic[i]);
      to.put(lane, column::plastic_strain, state.plastic_strain[i]);
      to.put(lane, column::wear, state.wear[i]);
    }
    upload_all(executor_, position_, position);
    upload_all(executor_, parts_, parts);
    upload_all(executor_, columns_, columns);
    load_members(state);
    load_pairs(state);
  }

  void save(Snapshot<float>& state) const {
    each_particle(
        [&](std::uint32_t i, const Vec3d& position, const Vec4f* own, const auto& columns, OneLane lane) {
          state.position[i] = position;
          state.velocity[i] = own[part::velocity].xyz;
          state.spin[i] = own[part::spin].xyz;
          state.orientation[i] = {own[part::orientation].xyz, own[part::orientation].w};
          state.present[i] = std::uint8_t(columns.number(lane, column::present));
          state.plastic[i] = columns.matrix(lane, column::plastic);
          state.plastic_strain[i] = columns.number(lane, column::plastic_strain);
          state.wear[i] = columns.number(lane, column::wear);
        });
    each_member([&](std::uint32_t at, const auto& columns, OneLane entry) {
      state.member_rest[at] = columns.vector(entry, member_column::rest);
      state.member_turn[at] = {columns.vector(entry, member_column::turn),
                               columns.number(entry, member_column::turn + 3)};
      state.member_linked[at] = columns.number(entry, member_column::link) == linked ? 1 : 0;
    });
    const PairView<Executor> from = pairs.view();
    for (const std::uint64_t key : download_all<Executor, std::uint64_t>(executor_, from.keys)) {
      state.pair_first.push_back(rows.numbers[from.key.first(key)]);
      state.pair_second.push_back(rows.numbers[from.key.second(key)]);
    }
    const auto forces = download_all<Executor, Vec4f>(executor_, from.force),
               couples = download_all<Executor, Vec4f>(executor_, from.couple);
    for (std::size_t pair = 0; pair < from.size(); ++pair) {
      state.pair_force.push_back(forces[pair].xyz);
      state.pair_couple.push_back(couples[pair].xyz);
    }
  }

  void read_particles(std::vector<ParticleReading>& particles) {
    executor_.for_lanes(rows.size(), TakeReadings<Executor>{view(), {readings_.span()}});
    collect_readings(executor_, view(), {readings_.span()}, numbers_.span(), collected_.span());
    executor_.download(particles.data(), collected_.span());
  }

  const Rows rows;
  PairList<Executor> pairs;

 private:
  std::vector<Traits> traits() const {
    std::vector<Traits> all(rows.size(), Traits{.grip = -1});
    const double mass_unit = heaviest_typical_mass(model_);
    for (std::uint32_t i = 0; i < groups_.size(); ++i) {
      const Body& body = model_.bodies[groups_.bodies[i]];
      const std::uint32_t id = groups_.id_of(i);
      const double mass = body.material.density * body.volume_of(id) / mass_unit;
      const bool held = !body.grip.empty() && body.grip[id] >= 0;
      all[rows.of_number[i]] = {float(1 / mass), float(1 / (2 * mass * body.oriented.ellipsoids[id].moment)),
                                held ? int(model_.colliders.size()) + body.grip[id] : -1,
                                std::uint32_t(groups_.bodies[i])};
    }
    return all;
  }

  static void put_constants(const HostColumns<column::count>& to, OneLane lane, const Body& body,
                            std::uint32_t id) {
    const GroupMaterial m = group_material(body);
    int index = column::stiffness;
    for (const double value :
         {m.stiffness, m.poisson_share, m.strain_gain, m.yield_strain, m.tensile_strain, m.hardening,
          m.fracture_strain, m.flow_rate, 1 / typical_size(body), body.friction})
      to.put(lane, index++, float(value));
    const Ellipsoid& rest = body.oriented.ellipsoids[id];
    to.put(lane, column::outer, float(rest.is_outer));
    to.put(lane, column::rest_radius, float(largest(rest.radii)));
    to.put(lane, column::rest_form,
           from_principal(cast<float>(rest.axes), cast<float>(times(rest.radii, rest.radii))));
  }

  void load_members(const Snapshot<float>& state) {
    std::vector<float> values(member_column::count * rows.entries());
    const HostColumns<member_column::count> to{{values.data()}};
    for (std::size_t entry = 0; entry < rows.entries(); ++entry) {
      to.put(OneLane{entry}, member_column::link, padding);
      to.put(OneLane{entry}, member_column::turn + 3, 1.0f);
    }
    for (std::size_t row = 0; row < rows.size(); ++row)
      to.put(OneLane{rows.entry(row, 0)}, member_column::link, linked);
    rows.for_each_member(groups_, [&](std::uint32_t at, std::size_t entry) {
      const OneLane lane{entry};
      to.put(lane, member_column::rest, state.member_rest[at]);
      to.put(lane, member_column::link, state.member_linked[at] != 0 ? linked : unlinked);
      to.put(lane, member_column::turn, state.member_turn[at].vector);
      to.put(lane, member_column::turn + 3, state.member_turn[at].scalar);
    });
    upload_all(executor_, member_columns_, values);
  }

  void load_pairs(const Snapshot<float>& state) {
    std::vector<std::pair<std::uint64_t, std::size_t>> order(state.pair_first.size());
    for (std::size_t k = 0; k < order.size(); ++k)
      order[k] = {pairs.view().key(rows.of_number[state.pair_first[k]], rows.of_number[state.pair_second[k]]),
                  k};
    std::ranges::sort(order);
    std::vector<std::uint64_t> keys;
    std::vector<Vec4f> forces, couples;
    for (const auto& [key, k] : order) {
      const float sign = rows.of_number[state.pair_first[k]] < rows.of_number[state.pair_second[k]] ? 1 : -1;
      keys.push_back(key);
      forces.push_back({sign * state.pair_force[k], 1});
      couples.push_back({sign * state.pair_couple[k], 0});
    }
    pairs.load(executor_, keys, forces, couples);
  }

  template <class Visit>
  void each_particle(const Visit& visit) const {
    const auto position = download_all<Executor, Vec3d>(executor_, position_.span());
    const auto parts = download_all<Executor, Vec4f>(executor_, parts_.span());
    auto columns = download_all<Executor, float>(executor_, columns_.span());
    for (std::size_t row = 0; row < rows.size(); ++row) {
      if (rows.numbers[row] != neighbors::none)
        visit(rows.numbers[row], position[row], &parts[part::count * row],
              HostColumns<column::count>{{columns.data()}}, OneLane{row});
    }
  }

  template <class Visit>
  void each_member(const Visit& visit) const {
    auto values = download_all<Executor, float>(executor_, member_columns_.span());
    rows.for_each_member(groups_, [&](std::uint32_t at, std::size_t entry) {
      visit(at, HostColumns<member_column::count>{{values.data()}}, OneLane{entry});
    });
  }

  Executor& executor_;
  const Model& model_;
  const Groups& groups_;
  float metres_per_fixed_ = float(longest_radius(model_) / fixed_per_size);
  BufferOf<Executor, Traits> traits_;
  BufferOf<Executor, Vec3d> position_;
  BufferOf<Executor, Vec4f> parts_, shells_, restraint_;
  BufferOf<Executor, float> columns_, member_columns_, readings_;
  BufferOf<Executor, std::uint32_t> member_starts_, member_parts_, numbers_;
  BufferOf<Executor, ParticleReading> collected_;
  BufferOf<Executor, std::uint64_t> report_;
};

}  // namespace pliant::shape_matching
