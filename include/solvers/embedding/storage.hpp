#pragma once

// The solver's device memory, and its way to and from a Snapshot.

#include "solvers/embedding/contact_pairs.hpp"
#include "solvers/embedding/global_embedding.hpp"
#include "solvers/embedding/numbering.hpp"
#include "solvers/embedding/snapshot.hpp"

namespace pliant::embedding {

/// Owns what View shows, and the solves and contacts that remember the last step.
template <class Executor>
class Storage {
 public:
  Storage(Executor& executor, const Model& model)
      : numbering(model),
        pairs(executor, rows()),
        embedding(executor, rows(), model.exact_solves ? exact_tolerance : embedding_tolerance),
        viscosity(executor, rows(), model.exact_solves ? exact_tolerance : viscosity_tolerance(model)) {
    std::vector<BodyConstants> bodies;
    std::vector<std::uint32_t> slice_bodies;
    std::vector<std::int32_t> grips(rows(), -1);
    const double mass_unit = heaviest_typical_mass(model);
    for (const Body& body : model.bodies) {
      const std::size_t index = bodies.size();
      const double size = typical_size(body), density = body.material.density;
      bodies.push_back({make_material(body.material), body.center, size, 1 / size,
                        float(density * body.point_volume / mass_unit),
                        float(viscosity_of(body, model) / (density * size * size)), float(body.friction)});
      slice_bodies.resize(numbering.first_rows[index + 1] / slice_rows, std::uint32_t(index));
      for (std::size_t id = 0; id < body.grip.size(); ++id) {
        if (body.grip[id] >= 0)
          grips[numbering.rows[numbering.first_numbers[index] + id]] =
              int(model.colliders.size()) + body.grip[id];
      }
    }
    upload_all(executor, bodies_, bodies);
    upload_all(executor, slice_bodies_, slice_bodies);
    upload_all(executor, grips_, grips);
    report_.reset(report::impulse(bodies.size(), model.colliders.size() + model.grips.size()));
    for (auto& buffer : matrices_) buffer.reset(rows());
  }

  std::size_t rows() const { return numbering.numbers.size(); }

  View<Executor> view() const {
    const auto part = [this](int index) { return matrices_[index].span(); };
    return {bodies_.span(),
            slice_bodies_.span(),
            grips_.span(),
            position_.span(),
            embedded_.span(),
            place_.span(),
            rest_.span(),
            velocity_.span(),
            acceleration_.span(),
            reaction_.span(),
            {columns_.span()},
            links.view(),
            {part(0), part(1), part(2)},
            part(3),
            {part(4), part(5), part(6)},
            report_.span()};
  }

  /// Leaves what Refit works out undone.
  void load(Executor& executor, const Model& model, const Snapshot<float>& state) {
    std::vector<Vec3d> position(rows()), embedded(rows());
    std::vector<Vec4f> place(rows()), rest(rows()), velocity(rows()), acceleration(rows()), reaction(rows());
    std::vector<float> columns(column::count * rows()), solve(cg::column_count * rows());
    const HostColumns<column::count> own{{columns.data()}};
    for (std::size_t b = 0; b < model.bodies.size(); ++b) {
      const Body& body = model.bodies[b];
      const double sizes_per_metre = 1 / typical_size(body);
      for (std::size_t row = numbering.first_rows[b]; row < numbering.first_rows[b + 1]; ++row) {
        const OneLane lane{row};
        const std::uint32_t i = numbering.numbers[row];
        const bool spare = i == neighbors::none;
        const double volume = spare ? 1 : body.volume_of(i - numbering.first_numbers[b]) / body.point_volume;
        own.put(lane, column::squared_radius, float(square(support_radius * std::cbrt(volume))));
        own.put(lane, column::offset, spare ? identity<float>() : state.offset[i]);
        if (spare) continue;
        position[row] = state.position[i];
        embedded[row] = state.embedded[i];
        place[row] = {to_fixed(sizes_per_metre * (state.position[i] - body.center)), 0};
        rest[row] = {to_fixed(state.embedded[i]), state.volume[i]};
        velocity[row].xyz = state.velocity[i];
        acceleration[row].xyz = state.acceleration[i];
        reaction[row].xyz = state.reaction[i];
        own.put(lane, column::plastic_strain,
                Vec3f{state.plastic_strain[i], state.plastic_volume_strain[i], state.damage[i]});
        own.put(lane, column::friction_credit, state.friction_credit[i]);
        own.put(lane, column::flow_share, state.flow_share[i]);
        HostColumns<cg::column_count>{{solve.data()}}.put(lane, cg::solution, state.last_shift[i]);
      }
    }
    upload_all(executor, position_, position);
    upload_all(executor, embedded_, embedded);
    upload_all(executor, place_, place);
    upload_all(executor, rest_, rest);
    upload_all(executor, velocity_, velocity);
    upload_all(executor, acceleration_, acceleration);
    upload_all(executor, reaction_, reaction);
    upload_all(executor, columns_, columns);
    executor.upload(embedding.view().columns.values, solve.data());
    load_links(executor, state);
    load_pairs(executor, state);
  }

  /// `state` must be of the same model.
  void save(Executor& executor, Snapshot<float>& state) const {
    const auto position = download_all<Executor, Vec3d>(executor, position_.span());
    const auto embedded = download_all<Executor, Vec3d>(executor, embedded_.span());
    const auto rest = download_all<Executor, Vec4f>(executor, rest_.span());
    const auto velocity = download_all<Executor, Vec4f>(executor, velocity_.span());
    const auto acceleration = download_all<Executor, Vec4f>(executor, acceleration_.span());
    const auto reaction = download_all<Executor, Vec4f>(executor, reaction_.span());
    auto columns = download_all<Executor, float>(executor, columns_.span());
    auto solve = download_all<Executor, float>(executor, embedding.view().columns.values);
    const HostColumns<column::count> own{{columns.data()}};
    for (std::size_t i = 0; i < numbering.rows.size(); ++i) {
      const OneLane lane{numbering.rows[i]};
      state.position[i] = position[lane.row];
      state.embedded[i] = embedded[lane.row];
      state.velocity[i] = velocity[lane.row].xyz;
      state.acceleration[i] = acceleration[lane.row].xyz;
      state.reaction[i] = reaction[lane.row].xyz;
      state.last_shift[i] = HostColumns<cg::column_count>{{solve.data()}}.vector(lane, cg::solution);
      state.offset[i] = own.matrix(lane, column::offset);
      state.volume[i] = rest[lane.row].w;
      state.plastic_strain[i] = own.number(lane, column::plastic_strain);
      state.plastic_volume_strain[i] = own.number(lane, column::plastic_volume);
      state.damage[i] = own.number(lane, column::damage);
      state.friction_credit[i] = own.number(lane, column::friction_credit);
      state.flow_share[i] = own.number(lane, column::flow_share);
    }
    save_links(executor, state);
    save_pairs(executor, state);
  }

  Numbering numbering;
  Links<Executor> links;
  ContactPairs<Executor> pairs;
  cg::Solver<Executor> embedding, viscosity;

 private:
  void load_links(Executor& executor, const Snapshot<float>& state) {
    std::vector<std::uint32_t> starts(rows() / slice_rows + 1);
    for (std::size_t i = 0; i < numbering.rows.size(); ++i) {
      std::uint32_t& longest = starts[numbering.rows[i] / slice_rows + 1];
      longest = max(longest, state.link_count[i]);
    }
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    std::vector<std::uint32_t> other(slice_rows * starts.back());
    std::vector<float> weight(other.size()), target(other.size());
    const auto entry = [&starts](std::size_t row, std::size_t k) {
      return (starts[row / slice_rows] + k) * slice_rows + row % slice_rows;
    };
    for (std::size_t row = 0; row < rows(); ++row) {
      for (std::size_t k = 0; k < starts[row / slice_rows + 1] - starts[row / slice_rows]; ++k)
        other[entry(row, k)] = std::uint32_t(row);
    }
    for (std::size_t i = 0, link = 0; i < numbering.rows.size(); ++i) {
      for (std::size_t k = 0; k < state.link_count[i]; ++k, ++link) {
        const std::size_t at = entry(numbering.rows[i], k);
        other[at] = numbering.rows[state.link_other[link]];
        weight[at] = state.link_weight[link];
        target[at] = state.link_target[link];
      }
    }
    upload_all(executor, links.starts, starts);
    upload_all(executor, links.other, other);
    upload_all(executor, links.weight, weight);
    upload_all(executor, links.target, target);
  }

  void save_links(Executor& executor, Snapshot<float>& state) const {
    const auto starts = download_all<Executor, std::uint32_t>(executor, links.starts.span());
    const auto other = download_all<Executor, std::uint32_t>(executor, links.other.span());
    const auto weight = download_all<Executor, float>(executor, links.weight.span());
    const auto target = download_all<Executor, float>(executor, links.target.span());
    for (std::size_t i = 0; i < numbering.rows.size(); ++i) {
      const std::size_t row = numbering.rows[i], end = starts[row / slice_rows + 1] * slice_rows;
      for (std::size_t at = starts[row / slice_rows] * slice_rows + row % slice_rows;
           at < end && other[at] != row; at += slice_rows) {
        state.link_count[i] += 1;
        state.link_other.push_back(numbering.numbers[other[at]]);
        state.link_weight.push_back(weight[at]);
        state.link_target.push_back(target[at]);
      }
    }
  }

  void load_pairs(Executor& executor, const Snapshot<float>& state) {
    pairs.resize(state.pair_force.size());
    const PairView<Executor> to = pairs.view();
    std::vector<std::pair<std::uint64_t, Vec3f>> sorted;
    for (std::size_t k = 0; k < state.pair_force.size(); ++k) {
      const std::uint32_t a = numbering.rows[state.pair_first[k]], b = numbering.rows[state.pair_second[k]];
      sorted.emplace_back(to.key(a, b), a < b ? state.pair_force[k] : -state.pair_force[k]);
    }
    if (sorted.empty()) return;
    std::ranges::sort(sorted, {}, &std::pair<std::uint64_t, Vec3f>::first);
    std::vector<std::uint64_t> keys(sorted.size());
    std::vector<Vec3f> forces(sorted.size());
    for (std::size_t k = 0; k < sorted.size(); ++k) std::tie(keys[k], forces[k]) = sorted[k];
    executor.upload(to.keys, keys.data());
    executor.upload(to.forces, forces.data());
  }

  void save_pairs(Executor& executor, Snapshot<float>& state) const {
    const PairView<Executor> from = pairs.view();
    state.pair_force = download_all<Executor, Vec3f>(executor, from.forces);
    for (const std::uint64_t key : download_all<Executor, std::uint64_t>(executor, from.keys)) {
      state.pair_first.push_back(numbering.numbers[from.key.first(key)]);
      state.pair_second.push_back(numbering.numbers[from.key.second(key)]);
    }
  }

  BufferOf<Executor, BodyConstants> bodies_;
  BufferOf<Executor, std::uint32_t> slice_bodies_;
  BufferOf<Executor, std::int32_t> grips_;
  BufferOf<Executor, Vec3d> position_, embedded_;
  BufferOf<Executor, Vec4f> place_, rest_, velocity_, acceleration_, reaction_;
  BufferOf<Executor, float> columns_;
  std::array<BufferOf<Executor, Vec4f>, 7> matrices_;
  BufferOf<Executor, std::uint64_t> report_;
};

}  // namespace pliant::embedding
