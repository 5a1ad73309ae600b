#pragma once

// Between the particles' own arrays and the rows on which an implicit step works.

#include "solvers/implicit/forces.hpp"
#include "solvers/lagrangian/vertices.hpp"

namespace pliant::mpm {

enum class Pass {
  full,    ///< from velocities to forces and tangents
  linear,  ///< from a change of the velocities to the change of the forces
  booking  ///< gives the last full pass's forces on held vertices to their grips
};

template <class Executor>
void start_points(Executor& executor, const StepView<Executor>& view, const PointRows<Executor>& points) {
  executor.for_each(points.rows(), [=] PLIANT_LAMBDA(std::size_t i) {
    const OneLane lane{i};
    const bool present = i < view.particles.id.size() && is_present(view, i);
    const bool deforms = present && group_of(view, i).role != Role::vertex;
    points.start.put(lane, point_column::h,
                     deforms ? view.particles.matrix(column::displacement_gradient, i) : Mat3f{});
    points.start.put(lane, point_column::state,
                     deforms ? view.particles.vector(column::plastic_strain, i) : Vec3f{});
    points.start.put(lane, point_column::group,
                     deforms   ? float(view.grid.bins[view.particles.bin[i]].group)
                     : present ? -1.0f
                               : -2.0f);
    for (int k = 0; !deforms && k < tangent_columns; ++k) points.tangents.columns.put(lane, k, 0.0f);
    if (i >= view.particles.id.size()) points.put(lane, Mat3f{});
  });
}

/// A held vertex has its grip's velocity, which no change of the grid's alters.
template <class Executor>
void show_vertices(Executor& executor, const StepView<Executor>& view, const PointRows<Executor>& points,
                   const ElementRows<Executor>& elements, Pass pass) {
  executor.for_each(view.particles.id.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const Group& group = group_of(view, i);
    if (group.role != Role::vertex) return;
    Vec3f velocity = points.vector(OneLane{i});
    if (const ObstaclePose* grip = coming_grip(view.control, group))
      velocity = pass == Pass::linear ? Vec3f{} : grip->velocity_at(grip->offset_of(cells_of(view, i)));
    elements.velocities.store(elements.mesh.vertex_of(group, view.particles.id[i]), {velocity, 0});
  });
}

/// In a full pass, also gives each vertex the moduli of its elements.
template <class Executor>
void kick_vertices(Executor& executor, const StepView<Executor>& view, const PointRows<Executor>& points,
                   const MeshView<Executor>& mesh, Pass pass) {
  executor.for_each(view.particles.id.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    const Group& group = group_of(view, i);
    if (group.role != Role::vertex) return;
    const Vec4f load = mesh.sum_corners(mesh.vertex_of(group, view.particles.id[i]));
    const Clock& clock = view.control.clock[0];
    points.put(OneLane{i}, clock.decay * vertex_kick(view, i, load.xyz, pass == Pass::booking));
    if (pass != Pass::full) return;
    const float scale = square(float(clock.step) / view.control.constants.cell_size);
    const Material& material = group.material;
    points.tangents.columns.put(OneLane{i}, mean_shear_column, scale * load.w / view.particles.weight[i]);
    points.tangents.columns.put(OneLane{i}, mean_bulk_column,
                                load.w > 0 ? scale * material.bulk_modulus() * material.inverse_density : 0);
  });
}

/// What the solve left unbalanced stays in the particles' momentum, though it does not move them. So momentum
/// is kept exactly at any tolerance, and the next step makes up for what this one missed.
template <class Executor>
void add_misfit(Executor& executor, const ParticleView<Executor>& particles,
                const PointRows<Executor>& points) {
  executor.for_each(particles.id.size(), [=] PLIANT_LAMBDA(std::size_t i) {
    PLIANT_UNROLL
    for (int k = 0; k < work_columns; ++k)
      particles.real[k].store(i, particles.real[k][i] + points.work[k * points.rows() + i]);
  });
}

}  // namespace pliant::mpm
