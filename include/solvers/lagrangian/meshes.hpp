#pragma once

// The meshes of a scene's Lagrangian bodies, as the MPM solver drives them.
//
// In a checkpoint they are, under "mesh.": each changing column of the elements as "element.0" and so on,
// body after body; "turn"; and "load", which the reference neither needs nor writes.

#include <span>

#include "solvers/lagrangian/hand_over.hpp"
#include "solvers/lagrangian/storage.hpp"

namespace pliant::mpm {

template <class Executor>
class Meshes {
 public:
  Meshes(Executor& executor, const Model& model) : storage_(executor, model) {}

  MeshView<Executor> view() { return storage_.view(); }

  /// From the particles as they are, at time 0 or after a restore.
  void start(Executor& executor, const StepView<Executor>& state) {
    fill(executor, storage_.ways.span(), Vec4f{{0, 0, 0}, 1});
    fill(executor, storage_.fine_ways.span(), Vec4f{{0, 0, 0}, 0});
    weigh_vertices(executor, view());
    weigh_particles(executor, state, view());
    if (has_loads_) return follow_vertices(executor, state, view(), 0);
    fill(executor, storage_.loads.span(), Vec4f{{0, 0, 0}, 0});
    follow(executor, state, 0);
  }

  /// After a step that moved the vertices.
  void follow(Executor& executor, const StepView<Executor>& state, float step) {
    const MeshView<Executor> mesh = view();
    follow_vertices(executor, state, mesh, step);
    fill(executor, mesh.failing, std::uint64_t(0));
    executor.for_lanes(mesh.rows(), FlowElements<Executor>{mesh, step});
    sum_vertex_loads(executor, state, mesh);
    has_loads_ = true;
  }

  /// The particles of the elements that `follow` found failing, in the elements' order. It waits for the
  /// device.
  SpanOf<Executor, Debris> hand_over(Executor& executor, const StepView<Executor>& state) {
    const MeshView<Executor> mesh = view();
    if (!(from_peak_bits(download_one<Executor, std::uint64_t>(executor, mesh.failing, 0)) > 0)) return {};
    flags_.reset(mesh.rows());
    rows_.reset(mesh.rows());
    const auto flags = flags_.span(), rows = rows_.span();
    executor.for_each(flags.size(), [=] PLIANT_LAMBDA(std::size_t row) {
      flags.store(row, mesh.has_fate(OneLane{row}, Fate::failing) ? 1 : 0);
    });
    debris_.reset(executor.compact(flags, rows));
    make_debris(executor, state, mesh, rows, debris_.span());
    weigh_vertices(executor, mesh);
    executor.for_each(debris_.size(), [=] PLIANT_LAMBDA(std::size_t k) {
      mesh.elements.put(OneLane{rows[k]}, element_column::fate, float(Fate::handed_over));
    });
    return debris_.span();
  }

  /// Of each body's intact elements, over its `point_volume`.
  std::vector<float> elastic_energies(Executor& executor) {
    const MeshView<Executor> mesh = view();
    const auto terms = storage_.corner_loads.span().template as<float>();
    executor.for_each(mesh.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
      const Material& material = mesh.body_at(row).material;
      const Element<float> element = mesh.element(row);
      const float density =
          stiffening(material, element.state) * Elasticities::energy(material, element.stretching().strain);
      terms.store(row, mesh.has_fate(OneLane{row}, Fate::intact)
                           ? density * mesh.elements.number(OneLane{row}, element_column::working_volume)
                           : 0);
    });
    energies_.reset(storage_.host_bodies.size());
    for (std::size_t b = 0; b < energies_.size(); ++b) {
      const MeshBody& body = storage_.host_bodies[b];
      executor.sum(terms.subspan(body.first_row, body.element_count), energies_.span().subspan(b, 1));
    }
    return download_all<Executor, float>(executor, energies_.span());
  }

  /// `start` must follow a restore.
  void exchange_state(Executor& executor, Archive& archive) {
    std::vector<float> values = download_all<Executor, float>(executor, storage_.elements.span()), one;
    const auto each_value = [&](int column, const auto& visit) {
      for (const MeshBody& body : storage_.host_bodies) {
        for (std::size_t e = 0; e < body.element_count; ++e)
          visit(values[HostColumns<element_column::count>::index(body.first_row + e, column)]);
      }
    };
    for (int column = element_column::plastic; column < element_column::count; ++column) {
      one.clear();
      each_value(column, [&one](float value) { one.push_back(value); });
      archive.fixed("element." + std::to_string(column - element_column::plastic), std::span(one));
      std::size_t next = 0;
      each_value(column, [&](float& value) { value = one[next++]; });
    }
    if (archive.restoring()) upload_all(executor, storage_.elements, values);
    archive.device<float>("turn", executor, storage_.turns.span().template as<float>());
    if (archive.restoring()) has_loads_ = archive.length("load") > 0;
    if (has_loads_) archive.device<float>("load", executor, storage_.loads.span().template as<float>());
  }

 private:
  MeshStorage<Executor> storage_;
  bool has_loads_ = false;
  BufferOf<Executor, std::uint32_t> flags_, rows_;
  BufferOf<Executor, Debris> debris_;
  BufferOf<Executor, float> energies_;
};

}  // namespace pliant::mpm
