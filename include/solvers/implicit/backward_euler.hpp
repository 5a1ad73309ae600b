#pragma once

// Backward Euler on the grid (Wang 2020, equations 3.17, 3.25 and 3.26 with α = 1), in place of the explicit
// grid update. No matrix is formed: a product with it is a trip to the particles and back, by three kernels
// that a back end supplies:
//
//   Kernels::sample(executor, view)    Puts the grid's velocity and its gradient in the particles' columns.
//   Kernels::spread(executor, view)    Scatters those columns into the tiles, times each particle's mass.
//   Kernels::collect(executor, view)   Only sums the tiles, into the grid's velocities.

#include <optional>

#include "solvers/implicit/pace.hpp"
#include "solvers/implicit/points.hpp"
#include "solvers/implicit/preconditioner.hpp"
#include "solvers/newton.hpp"

namespace pliant::mpm {

template <class Executor, class Kernels>
class BackwardEuler {
 public:
  /// Of the root mean square of the nodes' velocities. `validate` asks for as much as floats can give.
  static constexpr double usual_tolerance = 1e-2, exact_tolerance = 1e-6;

  BackwardEuler(Executor& executor, const Kernels& kernels, bool exact)
      : executor_(executor), kernels_(kernels), tolerance_(exact ? exact_tolerance : usual_tolerance) {
    sums_.reset(node_sum_count + 1);
    peaks_.reset(trial_peak_count);
  }

  /// After the scatter. If it converges, the grid holds the new velocities, the step is booked, and the
  /// result is the particles' top speed. Otherwise nothing lasting has changed.
  std::optional<float> solve(const StepView<Executor>& view, const Clock& clock,
                             const std::optional<MeshView<Executor>>& mesh) {
    timed(executor_, "newton", [&] { start(view, clock, mesh); });
    const newton::Outcome outcome = newton::solve(*this);
    newton_count_.solves += 1;
    newton_count_.iterations += std::uint64_t(outcome.iterations);
    const bool succeeds =
        outcome.converged && top_speed_ * trial_.step <= longest_implicit_travel * trial_.cell_size;
    repeats_ = succeeds && top_speed_ * trial_.step <= longest_travel_to_repeat * trial_.cell_size;
    timed(executor_, "newton", [&] {
      if (succeeds) finish();
      fill(executor_, view.grid.pins, -1);
    });
    return succeeds ? std::optional(top_speed_) : std::nullopt;
  }

  /// After the gather.
  void keep_momentum() { add_misfit(executor_, view_.particles, points()); }

  void exchange_state(Archive& archive) {
    if (!archive.restoring() || archive.length("implicit.repeats") > 0)
      archive.value("implicit.repeats", repeats_);
  }

  std::map<std::string, SolveCount> counts() const { return {{"newton", newton_count_}, {"cg", cg_count_}}; }

  // The problem of solvers/newton.hpp.

  newton::Reading evaluate() {
    timed(executor_, "newton", [&] {
      fill(executor_, peaks_.span(), std::uint64_t(0));
      find_forces(view_.grid.velocities, Pass::full);
      judge_nodes(executor_, view_, nodes(), share_);
      for (int sum = 0; sum < node_sum_count; ++sum) add_up(NodeSum(sum));
      if (share_ == 0) update_preconditioner();
      preconditioner_.pose(system_.view());
      executor_.sum(system_.view().errors, sums_.span().subspan(node_sum_count, 1));
    });
    const std::vector<float> sums = download_all<Executor, float>(executor_, sums_.span());
    const auto peaks = download_all<Executor, std::uint64_t>(executor_, peaks_.span());
    top_speed_ = from_peak_bits(peaks[trial_speed]);
    lifts_ = sums[lift_sum] > 1e-10 * sums[misfit_sum];

    // No misfit is smaller than what rounding the velocities and the stresses puts into the forces.
    const double per_speed = double(trial_.step) / trial_.cell_size, wave_travel = per_speed * signal_speed_;
    const double size = std::sqrt(sums[size_sum]);
    const double noise = 3e-7 * square(wave_travel) * size +
                         (2e-6 * per_speed * from_peak_bits(peaks[trial_stress]) + 1e-9 * signal_speed_) *
                             std::sqrt(sums[mass_sum]);
    const double goal = tolerance_ * size + noise / max(wave_travel / 4, 1.0);
    const double estimated = std::sqrt(abs(sums[node_sum_count]) + sums[lift_sum]);
    const double plain = std::sqrt(sums[misfit_sum]) * goal / (most_plain_misfit * tolerance_ * size + noise);
    return {max(estimated, plain), goal, sums[slope_sum]};
  }

  double find_direction(double share) {
    const auto stage = executor_.stage("cg");
    const NodeRows<Executor> rows = nodes();
    if (share_ > 0) update_preconditioner();
    if (lifts_) {
      find_forces(rows.field, Pass::linear);
      add_lift(executor_, rows);
    }
    system_.aim_for(share);
    const cg::View<Executor> system = system_.view();
    if (share_ > 0 || lifts_) preconditioner_.pose(system);
    const bool solved = system_.solve(
        executor_, NodeProduct<Executor>{rows}, cg::Start::from_zero,
        [&] { find_forces(system.direction.template as<Node>(), Pass::linear); },
        [&] { preconditioner_.correct(system); });
    cg_count_.solves += 1;
    cg_count_.iterations += std::uint64_t(system_.iterations());
    if (!solved) return NAN;
    aim_nodes(executor_, view_, rows, system);
    add_up(slope_sum);
    return download_one<Executor, float>(executor_, sums_.span(), slope_sum);
  }

  void move(float share) {
    share_ = share;
    timed(executor_, "newton", [&] { move_nodes(executor_, view_.grid.velocities, nodes(), share); });
  }

 private:
  /// In cells. The last solution is a good start only for material that has hardly moved across the grid.
  static constexpr float longest_travel_to_repeat = 0.05f;
  /// The cells that a wave must cross in a step before the coarse mesh pays for itself.
  static constexpr double least_coarse_travel = 4;
  /// The error is that of the velocities, as the preconditioner estimates it. In case it takes the material
  /// for stiffer than it is, the plain misfit may not be more than this many times the tolerance either.
  static constexpr double most_plain_misfit = 15;
  /// Of the squared wave travel, in the k of nodes.hpp. With less, sliding takes many iterations to settle;
  /// with more, impacts do.
  static constexpr float contact_stiffness_share = 0.015f;

  void start(const StepView<Executor>& view, const Clock& clock,
             const std::optional<MeshView<Executor>>& mesh) {
    view_ = view;
    mesh_ = mesh;
    trial_ = {float(clock.step), clock.decay, view.control.constants.cell_size};
    signal_speed_ = clock.signal_speed;
    share_ = 0;
    const std::size_t point_rows = whole_slices(view.particles.id.size());
    work_.reset(work_columns * point_rows);
    point_columns_.reset(point_column::count * point_rows);
    point_tangents_.reset(tangent_columns * point_rows);
    start_points(executor_, view, points());
    if (mesh) {
      element_tangents_.reset(tangent_columns * mesh->rows());
      vertex_velocities_.reset(mesh->masses.size());
      fill(executor_, vertex_velocities_.span(), Vec4f{});
    }

    const std::size_t node_rows = view.grid.velocities.size();
    node_columns_.reset(node_column::count * node_rows);
    collected_.reset(node_rows);
    field_.reset(node_rows);
    terms_.reset(node_sum_count * node_rows);
    fixed_blocks_.reset(node_rows / block_nodes);
    system_.resize(node_rows, signal_speed_ * trial_.step > least_coarse_travel * trial_.cell_size);
    kernels_.collect(executor_, on_work(collected_.span()));
    start_nodes(executor_, view, nodes(), repeats_);
    preconditioner_.start(view.grid, nodes());
  }

  void update_preconditioner() {
    preconditioner_.update(points().tangents, system_.view().correction.size() > 0);
  }

  /// From a velocity of the nodes, or a change of it, to Δt f or its change in `collected_`.
  void find_forces(SpanOf<Executor, Node> velocities, Pass pass) {
    kernels_.sample(executor_, on_work(velocities));
    const PointRows<Executor> rows = points();
    if (mesh_) show_vertices(executor_, view_, rows, elements(*mesh_), pass);
    if (pass == Pass::linear) {
      executor_.for_lanes(rows.rows(), MultiplyPoints<Executor>{rows});
      if (mesh_) executor_.for_lanes(mesh_->rows(), MultiplyElements<Executor>{elements(*mesh_)});
    } else {
      executor_.for_lanes(rows.rows(),
                          LinearizePoints<Executor>{rows, view_.control.groups, peaks_.span(), trial_});
      if (mesh_) {
        executor_.for_lanes(mesh_->rows(),
                            LinearizeElements<Executor>{elements(*mesh_), peaks_.span(), trial_});
      }
    }
    if (mesh_) kick_vertices(executor_, view_, rows, *mesh_, pass);
    kernels_.spread(executor_, on_work(collected_.span()));
    kernels_.collect(executor_, on_work(collected_.span()));
  }

  void finish() {
    if (mesh_) kick_vertices(executor_, view_, points(), *mesh_, Pass::booking);
    finish_nodes(executor_, view_, nodes());
    spread_misfit(executor_, nodes());
    kernels_.sample(executor_, on_work(field_.span()));
    // Nodes at the fringe can be far faster than any particle that reaches them.
    const std::uint64_t peak = make_peak(top_speed_, 0);
    executor_.upload(view_.control.peaks.subspan(node_speed_peak, 1), &peak);
  }

  void add_up(NodeSum sum) {
    executor_.sum(terms_.span().subspan(sum * collected_.size(), collected_.size()),
                  sums_.span().subspan(sum, 1));
  }

  /// The step's view, with the work columns for the particles' motion and other nodes for the grid's.
  StepView<Executor> on_work(SpanOf<Executor, Node> velocities) {
    StepView<Executor> view = view_;
    const std::size_t rows = work_.size() / work_columns;
    for (int k = 0; k < work_columns; ++k)
      view.particles.real[k] = work_.span().subspan(k * rows, view.particles.id.size());
    view.grid.velocities = velocities;
    return view;
  }

  float heaviness() const {
    return 1 + contact_stiffness_share * square(float(signal_speed_) * trial_.step / trial_.cell_size);
  }

  PointRows<Executor> points() { return {work_.span(), {point_columns_.span()}, {{point_tangents_.span()}}}; }
  ElementRows<Executor> elements(const MeshView<Executor>& mesh) {
    return {mesh, vertex_velocities_.span(), {{element_tangents_.span()}}};
  }
  NodeRows<Executor> nodes() {
    return {{node_columns_.span()}, collected_.span(),    field_.span(),
            terms_.span(),          fixed_blocks_.span(), heaviness()};
  }

  Executor& executor_;
  const Kernels& kernels_;
  double tolerance_;
  bool repeats_ = false;  ///< whether the first iterate is the last solution
  SolveCount newton_count_, cg_count_;

  // Of the step being solved.
  StepView<Executor> view_{};
  std::optional<MeshView<Executor>> mesh_;
  TrialStep trial_{};
  double signal_speed_ = 0;
  float share_ = 0, top_speed_ = 0;
  bool lifts_ = false;

  BufferOf<Executor, float> work_, point_columns_, point_tangents_, element_tangents_;
  BufferOf<Executor, float> node_columns_, terms_, sums_;
  BufferOf<Executor, Vec4f> vertex_velocities_;
  BufferOf<Executor, Node> collected_, field_;
  BufferOf<Executor, std::uint64_t> peaks_;
  BufferOf<Executor, std::uint32_t> fixed_blocks_;
  Preconditioner<Executor> preconditioner_{executor_};
  cg::Solver<Executor> system_{executor_, 0, 1};
};

}  // namespace pliant::mpm
