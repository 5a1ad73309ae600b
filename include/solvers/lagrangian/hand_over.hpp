#pragma once

// The particle that takes over when an element fails (Wang 2020, section 3.5.3). Wang carries it along from
// the start. Here it is made when it is needed, from the element's own state and its vertices' mass and
// momentum, so it costs nothing before and cannot have drifted from its element.

#include "solvers/lagrangian/vertices.hpp"

namespace pliant::mpm {

struct Debris {
  std::uint32_t body;
  std::int32_t id;  ///< the body's number of vertices, plus the element's index
  Vec3d cells;
  Vec3f velocity;
  Mat3f gradient, h;
  PlasticState<float> state;
};

template <class Executor>
void make_debris(Executor& executor, const StepView<Executor>& view, const MeshView<Executor>& mesh,
                 SpanOf<Executor, std::uint32_t> rows, SpanOf<Executor, Debris> debris) {
  executor.for_each(debris.size(), [=] PLIANT_LAMBDA(std::size_t k) {
    const std::uint32_t row = rows[k];
    const MeshBody& body = mesh.body_at(row);
    const Element<float> element = mesh.element(row);
    const Stretching<float> parts = element.stretching();
    const Vec3f stretches = splat(1.0f) + each_expm1(parts.strain);
    Debris made{mesh.slice_bodies[row / slice_rows],
                std::int32_t(body.vertex_count + (row - body.first_row)),
                {},
                {},
                {},
                scaled_columns(parts.u, stretches) * transpose(parts.v) - identity<float>(),
                element.state};
    for (int corner = 0; corner < 4; ++corner) {
      const std::size_t i = mesh.particles[mesh.corner_vertices[corner * mesh.rows() + row]];
      made.cells = made.cells + 0.25 * cells_of(view, i);
      made.velocity = made.velocity + 0.25f * view.particles.vector(column::velocity, i);
      made.gradient = made.gradient + 0.25f * view.particles.matrix(column::velocity_gradient, i);
    }
    debris.store(k, made);
  });
}

/// Gives each vertex what is left to it of its elements' mass. One that is losing its last element goes on
/// from that element's rotation.
template <class Executor>
void weigh_vertices(Executor& executor, const MeshView<Executor>& mesh) {
  executor.for_each(mesh.masses.size(), [=] PLIANT_LAMBDA(std::size_t vertex) {
    float mass = 0;
    bool is_loose = true;
    std::size_t last = mesh.rows();
    mesh.for_elements_at(vertex, [&](OneLane lane) {
      const bool failing = mesh.has_fate(lane, Fate::failing);
      mass += mesh.elements.number(lane, element_column::volume) *
              (failing || mesh.has_fate(lane, Fate::handed_over) ? (1 - debris_share) / 4 : 0.25f);
      is_loose = is_loose && !mesh.has_fate(lane, Fate::intact);
      if (failing) last = lane.row;
    });
    mesh.masses.store(vertex, mass);
    if (!is_loose || last == mesh.rows()) return;
    const Stretching<float> parts = mesh.element(last).stretching();
    mesh.turns.store(vertex, stored_turn(quaternion_of(parts.u * transpose(parts.v))));
  });
}

/// Fills in the particles from `first` on, which have only their places.
template <class Executor>
void start_debris(Executor& executor, const ParticleView<Executor>& particles, std::size_t first,
                  SpanOf<Executor, Debris> debris) {
  executor.for_each(debris.size(), [=] PLIANT_LAMBDA(std::size_t k) {
    const Debris made = debris[k];
    particles.id.store(first + k, made.id);
    particles.store(column::velocity, first + k, made.velocity);
    particles.store(column::velocity_gradient, first + k, made.gradient);
    particles.store(column::displacement_gradient, first + k, made.h);
    particles.store(column::plastic_strain, first + k,
                    Vec3f{made.state.strain, made.state.volume, made.state.damage});
  });
}

}  // namespace pliant::mpm
