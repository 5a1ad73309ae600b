#pragma once

// Backward Euler for tetrahedra (Wang 2020, equation 4.14 with α = 1), as a problem of newton.hpp. The
// unknowns are the vertices' velocities, and masses are over the heaviest.

#include "solvers/conjugate_gradients.hpp"
#include "solvers/newton.hpp"
#include "solvers/structured/mesh_member.hpp"
#include "solvers/structured/tangent_kernels.hpp"

namespace pliant::structured {

template <class Executor>
class ImplicitStep {
 public:
  ImplicitStep(Executor& executor, const Mesh& mesh, std::size_t tet_rows, bool exact)
      : executor_(executor),
        mesh_(mesh),
        rows_(whole_slices(mesh.vertex_count())),
        system_(executor, rows_, 0.1),
        mass_unit_(float(std::ranges::max(mesh.masses))),
        tolerance_(exact ? 3e-6 : 1e-3) {
    for (auto* buffer : {&unforced_, &trial_, &base_, &residual_, &image_}) {
      buffer->reset(rows_);
      fill(executor, buffer->span(), Vec4f{});
    }
    tangents_.reset(numbers_in<Tangent> * tet_rows);
    terms_.reset(sum_count * rows_);
    totals_.reset(max<std::size_t>(sum_count, 4 * mesh.bodies.size()));
  }

  bool solve(const TetView<Executor>& tets, const coupled::Names<Executor>& names,
             const contact::Step<Executor>& step, const Kick& kick) {
    view_ = {tets, {tangents_.span()}, step.step};
    impulse_per_force_ = kick.decay * step.step / mass_unit_;
    const VertexView<Executor> all = tets.vertices;
    const auto unforced = unforced_.span(), trial = trial_.span();
    const float unit = mass_unit_;
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t v) {
      const std::int32_t grip = names.grip(all.grip[v]);
      const Vec3f free = kick.decay * all.velocity[v].xyz + kick.gain;
      const bool is_free = !step.holds(grip) && all.place[v].w > 0;
      unforced.store(v, {free, is_free ? 1 / (unit * all.velocity[v].w) : 0});
      trial.store(v, {step.holds(grip) ? step.held_velocity(grip, all.position[v]) : free, 0});
    });
    has_direction_ = false;
    const newton::Outcome outcome = newton::solve(*this);
    counts["newton"].solves += 1;
    counts["newton"].iterations += outcome.iterations;
    if (outcome.converged) find_drifts();
    return outcome.converged;
  }

  newton::Reading evaluate() {
    executor_.for_lanes(view_.tets.rows.rows(), LinearizeTets<Executor>{view_, trial_.span()});
    const VertexView<Executor> all = view_.tets.vertices;
    const cg::View<Executor> system = system_.view();
    const auto unforced = unforced_.span(), trial = trial_.span(), residual = residual_.span();
    const auto terms = terms_.span();
    const float scale = impulse_per_force_, step = view_.step;
    const std::size_t rows = rows_;
    const bool has_direction = has_direction_;
    executor_.for_each(rows, [=] PLIANT_LAMBDA(std::size_t v) {
      const Vec4f load = v < all.count() ? all.total_load(v) : Vec4f{}, start = unforced[v];
      const Vec3f velocity = trial[v].xyz;
      const float mass = start.w, weight = mass > 0 ? 1 / mass : 0,
                  diagonal = mass > 0 ? mass + scale * step * load.w : 0;
      const Vec3f left = mass > 0 ? mass * (start.xyz - velocity) + scale * load.xyz : splat(0.0f);
      if (v < all.count()) all.force.store(v, load);
      residual.store(v, {left, 0});
      system.pose(OneLane{v}, left, diagonal);
      terms.store(squared_error * rows + v, weight * dot(left, left));
      terms.store(squared_size * rows + v, mass * max(dot(velocity, velocity), dot(start.xyz, start.xyz)));
      terms.store(squared_noise * rows + v,
                  weight * square(diagonal) * dot(velocity, velocity) +
                      (mass > 0 ? weight * square(scale) * dot(load.xyz, load.xyz) : 0));
      terms.store(slope * rows + v, has_direction ? -dot(left, system.result(OneLane{v})) : 0);
    });
    const std::vector<float> sums = add_up(sum_count);
    if (!has_direction_) first_error_ = std::sqrt(sums[squared_error]);
    // A velocity's last digit, times the stiffness, is an error that no iteration can remove.
    return {std::sqrt(sums[squared_error]),
            tolerance_ * std::sqrt(sums[squared_size]) + 1.5e-7 * std::sqrt(sums[squared_noise]) +
                1e-5 * first_error_,
            sums[slope]};
  }

  double find_direction(double share) {
    const VertexView<Executor> all = view_.tets.vertices;
    const cg::View<Executor> system = system_.view();
    const auto unforced = unforced_.span(), image = image_.span(), trial = trial_.span(), base = base_.span(),
               residual = residual_.span();
    const float scale = impulse_per_force_;
    system_.aim_for(share);
    const bool converged = system_.solve(executor_, cg::StoredProduct<Executor>{image}, cg::Start::from_zero,
                                         [&] { multiply(all, system.direction, unforced, image, scale); });
    counts["stiffness"].solves += 1;
    counts["stiffness"].iterations += system_.iterations();
    const auto terms = terms_.span();
    executor_.for_each(rows_, [=] PLIANT_LAMBDA(std::size_t v) {
      base.store(v, trial[v]);
      terms.store(v, dot(residual[v].xyz, system.result(OneLane{v})));
    });
    has_direction_ = true;
    return converged ? add_up(1).front() : NAN;
  }

  void multiply(const VertexView<Executor>& all, SpanOf<Executor, Vec4f> direction,
                SpanOf<Executor, Vec4f> unforced, SpanOf<Executor, Vec4f> image, float scale) {
    executor_.for_lanes(view_.tets.rows.rows(), StrainTets<Executor>{view_, direction});
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t v) {
      image.store(v, {unforced[v].w * direction[v].xyz + scale * all.total_load(v).xyz, 0});
    });
  }

  void move(float share) {
    const cg::View<Executor> system = system_.view();
    const auto trial = trial_.span(), base = base_.span();
    executor_.for_each(rows_, [=] PLIANT_LAMBDA(std::size_t v) {
      trial.store(v, {base[v].xyz + share * system.result(OneLane{v}), 0});
    });
  }

  /// Sums what is left of each body's residual, and its mass. A held vertex counts as unlimited mass.
  void find_drifts() {
    const VertexView<Executor> all = view_.tets.vertices;
    const auto unforced = unforced_.span(), residual = residual_.span();
    const auto terms = terms_.span();
    const std::size_t rows = rows_;
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t v) {
      for (int axis = 0; axis < 3; ++axis) terms.store(axis * rows + v, residual[v].xyz[axis]);
      terms.store(3 * rows + v, unforced[v].w > 0 ? unforced[v].w : 1e20f * all.place[v].w);
    });
    for (std::size_t k = 0; k < 4 * mesh_.bodies.size(); ++k) {
      const std::size_t first = mesh_.first_vertices[k / 4];
      executor_.sum(terms.subspan(k % 4 * rows + first, mesh_.first_vertices[k / 4 + 1] - first),
                    totals_.span().subspan(k, 1));
    }
  }

  /// A free body takes up its residual evenly, so that its momentum is exact however loose the solve.
  void show_velocities(const contact::PointView<Executor>& points, const contact::Step<Executor>& step,
                       const Kick& kick) {
    const VertexView<Executor> all = view_.tets.vertices;
    const auto unforced = unforced_.span(), trial = trial_.span();
    const auto drifts = totals_.span();
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t v) {
      const std::size_t at = 4 * std::size_t(all.body[v]);
      const Vec3f velocity =
          unforced[v].w > 0
              ? trial[v].xyz + (1 / drifts[at + 3]) * Vec3f{drifts[at], drifts[at + 1], drifts[at + 2]}
              : unforced[v].xyz + (kick.decay * step.step * all.velocity[v].w) * all.force[v].xyz;
      MeshMember<Executor>::offer(all, points, step, v, velocity);
    });
  }

  std::map<std::string, SolveCount> counts;

  enum Sum : int { squared_error, squared_size, squared_noise, slope, sum_count };

 private:
  std::vector<float> add_up(std::size_t count) {
    for (std::size_t k = 0; k < count; ++k)
      executor_.sum(terms_.span().subspan(k * rows_, rows_), totals_.span().subspan(k, 1));
    return download_all<Executor, float>(executor_, totals_.span().subspan(0, count));
  }

  Executor& executor_;
  const Mesh& mesh_;
  std::size_t rows_;
  cg::Solver<Executor> system_;
  float mass_unit_;
  double tolerance_;

  TangentView<Executor> view_{};
  float impulse_per_force_ = 0;
  double first_error_ = 0;
  bool has_direction_ = false;
  BufferOf<Executor, Vec4f> unforced_;  ///< the velocity without elastic forces; and the mass, if it is free
  BufferOf<Executor, Vec4f> trial_, base_, residual_, image_;
  BufferOf<Executor, float> tangents_, terms_, totals_;
};

}  // namespace pliant::structured
