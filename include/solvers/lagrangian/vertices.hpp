#pragma once

// Between a mesh and the particles that are its vertices.

#include "physics/quaternion.hpp"
#include "solvers/lagrangian/layout.hpp"
#include "solvers/mpm/point_access.hpp"

namespace pliant::mpm {

PLIANT_INLINE Quaternion<float> turn_in(const Vec4f& stored) { return {stored.xyz, stored.w}; }
PLIANT_INLINE Vec4f stored_turn(const Quaternion<float>& turn) { return {turn.vector, turn.scalar}; }

/// Notes where the vertices are, and turns them by the grid's spin over a step (Wang 2020, equation 3.30).
template <class Executor>
void follow_vertices(Executor& executor, const StepView<Executor>& view, const MeshView<Executor>& mesh,
                     float step) {
  executor.for_each(view.particles.id.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const Group& group = group_of(view, i);
    if (group.role != Role::vertex) return;
    const std::size_t vertex = mesh.vertex_of(group, view.particles.id[i]);
    const Vec3d way = cells_of(view, i) - mesh.rest_places[vertex];
    const Vec3f rounded = cast<float>(way);
    mesh.ways.store(vertex, {rounded, is_present(view, i) ? 0.0f : 1.0f});
    mesh.fine_ways.store(vertex, {cast<float>(way - cast<double>(rounded)), 0});
    mesh.particles.store(vertex, std::uint32_t(i));
    if (step == 0) return;
    const Vec3f angle = (step / 2) * axial(view.particles.matrix(column::velocity_gradient, i));
    mesh.turns.store(vertex, stored_turn(normalized(turned_by(angle, turn_in(mesh.turns[vertex])))));
  });
}

/// In the particles' order, as that keeps neighbours together.
template <class Executor>
void sum_vertex_loads(Executor& executor, const StepView<Executor>& view, const MeshView<Executor>& mesh) {
  executor.for_each(view.particles.id.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const Group& group = group_of(view, i);
    if (group.role != Role::vertex) return;
    const std::size_t vertex = mesh.vertex_of(group, view.particles.id[i]);
    mesh.loads.store(vertex, mesh.sum_corners(vertex));
  });
}

/// Gives vertices and debris their masses, in the order of the last binning.
template <class Executor>
void weigh_particles(Executor& executor, const StepView<Executor>& view, const MeshView<Executor>& mesh) {
  executor.for_each(view.particles.id.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const Group& group = group_of(view, i);
    const MeshBody& body = mesh.bodies[group.body];
    const std::int32_t id = view.particles.id[i];
    float weight = 1;
    if (group.role == Role::vertex) weight = mesh.masses[mesh.vertex_of(group, id)];
    if (group.role == Role::debris) {
      weight = debris_share * mesh.elements.number(OneLane{body.first_row + (id - body.vertex_count)},
                                                   element_column::volume);
    }
    view.particles.weight.store(i, weight);
  });
}

/// What a load does to a vertex's velocity over the step being planned. A held vertex does not move with the
/// grid, so its load is no force on the grid: it goes to the grip, if `books`.
template <class Executor>
PLIANT_INLINE Vec3f vertex_kick(const StepView<Executor>& view, std::size_t i, const Vec3f& load,
                                bool books) {
  const Clock& clock = view.control.clock[0];
  const Group& group = group_of(view, i);
  const Vec3f momentum = (float(clock.step) / view.control.constants.cell_size) * load;
  if (coming_grip(view.control, group) == nullptr) return (1 / view.particles.weight[i]) * momentum;
  if (books)
    view.control.add_impulse(group.grip, (group.relative_mass * clock.decay) * momentum, clock.impulse_scale);
  return {0, 0, 0};
}

/// Before the scatter: gives the vertices their kicks, and the clock their signal speed.
template <class Executor>
void load_vertices(Executor& executor, const StepView<Executor>& view, const MeshView<Executor>& mesh) {
  executor.for_each(view.particles.id.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const Group& group = group_of(view, i);
    if (group.role != Role::vertex) return;
    Vec3f kick{0, 0, 0};
    if (is_present(view, i)) {
      const Vec4f load = mesh.loads[mesh.vertex_of(group, view.particles.id[i])];
      if (!view.control.constants.implicit) kick = vertex_kick(view, i, load.xyz, true);
      const float speed = vertex_wave_speed(load.w, view.particles.weight[i]) +
                          length(view.particles.vector(column::velocity, i));
      const bool finite = speed + sum(abs(load.xyz)) < float(unlimited);
      raise_peak(view.control, signal_peak, finite ? speed : __builtin_huge_valf(),
                 view.grid.bins[view.particles.bin[i]].group);
    }
    PLIANT_UNROLL
    for (int axis = 0; axis < 3; ++axis) view.particles.kick[axis].store(i, kick[axis]);
  });
}

/// Loads that are finer than the grid can fling a node that only one vertex reaches, though no particle feels
/// it. When the fastest node is a poor bound on the particles' travel, this measures the particles
/// themselves.
template <class Executor>
void narrow_speed_peak(Executor& executor, const StepView<Executor>& view) {
  const ControlView<Executor> control = view.control;
  const auto is_poor = [=] PLIANT_LAMBDA() {
    return peak_value(control.peaks[node_speed_peak]) * float(control.clock[0].step) >
           control.constants.cell_size / 4;
  };
  executor.for_each(view.particles.id.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    if (!is_poor() || !is_present(view, i)) return;
    raise_peak(control, point_speed_peak, sqrt(speed_squared(gather_at(view, i).velocity)), 0);
  });
  executor.for_each(1, [=] PLIANT_LAMBDA(std::size_t) {
    if (is_poor()) control.peaks.store(node_speed_peak, control.peaks[point_speed_peak]);
  });
}

/// For output, puts the mean state of its elements in each vertex's columns, which no step reads.
template <class Executor>
void describe_vertices(Executor& executor, const StepView<Executor>& view, const MeshView<Executor>& mesh) {
  executor.for_each(view.particles.id.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const Group& group = group_of(view, i);
    if (group.role != Role::vertex) return;
    const std::size_t vertex = mesh.vertex_of(group, view.particles.id[i]);
    Mat3f h{};
    PlasticState<float> state{0, 0, 0};
    float all = 0, intact = 0;
    mesh.for_elements_at(vertex, [&](OneLane lane) {
      const Element<float> element = mesh.element(lane.row);
      const float volume = mesh.elements.number(lane, element_column::working_volume);
      all += volume;
      state.strain += volume * element.state.strain;
      state.damage += volume * element.state.damage;
      if (!mesh.has_fate(lane, Fate::intact)) return;
      intact += volume;
      state.volume += volume * element.state.volume;
      h = h + volume * element.h();
    });
    view.particles.store(
        column::displacement_gradient, i,
        intact > 0 ? (1 / intact) * h : matrix_of(turn_in(mesh.turns[vertex])) - identity<float>());
    view.particles.store(
        column::plastic_strain, i,
        Vec3f{state.strain / all, intact > 0 ? state.volume / intact : 0, state.damage / all});
  });
}

}  // namespace pliant::mpm
