#pragma once

// Deformation embedding (Ward 2012, Algorithm 1), written once over an executor.

#include "pliant/error.hpp"
#include "solvers/embedding/motion.hpp"
#include "solvers/embedding/readout.hpp"
#include "solvers/embedding/viscosity.hpp"
#include "solvers/lockstep.hpp"
#include "solvers/obstacles/scenery.hpp"

namespace pliant::embedding {

template <class Executor>
void start_fits(Executor& executor, const View<Executor>& view) {
  executor.for_each(view.rows(), [=] PLIANT_LAMBDA(std::size_t row) {
    view.fit.store(OneLane{row}, identity<float>(), splat(0.0f));
  });
}

template <class Executor>
class EmbeddingSolver final : public Lockstep<View<Executor>> {
 public:
  template <class... Options>
  explicit EmbeddingSolver(Model model, const Options&... options)
      : owner_(executor_from<Executor>(options...)),
        model_(std::move(model)),
        storage_(executor_, model_),
        space_(executor_, storage_.rows()),
        scenery_(executor_, model_) {
    local_shifts_.reset(storage_.rows());
    bounds_.reset(6);
    for (const Body& body : model_.bodies) {
      for (std::size_t id = 0; id < body.positions.size(); ++id)
        relative_mass_ += body.material.density * body.volume_of(id) / mass_unit_;
    }
    load(first_snapshot(model_));
    start_fits(executor_, view());
    renew_links();
    executor_.for_lanes(storage_.rows(), Refit<Executor>{view(), 1, false});
    clear_report();
    find_forces(0);
    note_speeds(read_report());
  }

  void move_collider(const ColliderMove& move) override {
    model_.take(move);
    scenery_.take_motions(executor_);
  }

  void advance_towards(double until) override {
    for (int taken = 0; taken != longest_batch; ++taken) {
      if (present_ == 0) progress_.status.time = until;
      if (progress_.status.time >= until || progress_.status.failure != Failure::none) return;
      begin_step(until);
      finish_step(until);
    }
  }

  View<Executor> view() override { return storage_.view(); }

  double longest_step() const override {
    if (present_ == 0) return unlimited;
    return min(model_.policy.largest_step, stable_step(model_.policy, progress_.signal_speed,
                                                       obstacle_speed_at(model_, progress_.status.time)));
  }

  void begin_step(double end) override {
    until_ = end;
    if (present_ == 0) return;
    step_ = progress_.plan_step(model_, end);
    list_contacts(step_);
    apply_forces(progress_.owed_kick + step_ / 2);
  }

  void end_step(bool ends_frame, const std::function<void()>& /*after_move*/) override {
    if (present_ == 0) {
      progress_.status.time = until_;
    } else {
      finish_step(ends_frame ? until_ : unlimited);
    }
  }

  void exchange_state(Archive& archive) override {
    Snapshot<float> state(model_);
    state.progress = progress_;
    if (!archive.restoring()) storage_.save(executor_, state);
    state.exchange(archive);
    if (!archive.restoring()) return;
    load(state);
    executor_.for_lanes(storage_.rows(), Refit<Executor>{view(), 0, false});
  }

  SolverStatus status() const override { return progress_.status; }

  std::vector<BodyStatistics> statistics() override {
    std::vector<BodyStatistics> all(model_.bodies.size());
    for (std::size_t body = 0; body < all.size(); ++body) all[body] = readout(body).statistics();
    return all;
  }

  BodyFrame points(std::size_t body) override { return readout(body).points(); }
  std::vector<float> read_array(std::size_t body, std::string_view name) override {
    return readout(body).array(name);
  }
  std::vector<Vec3d> impulses() override { return progress_.impulses; }
  StageSeconds stage_seconds() override { return executor_.stage_seconds(); }
  std::map<std::string, SolveCount> solve_counts() const override { return solve_counts_; }

  Executor& executor() { return executor_; }

 private:
  static constexpr int longest_batch = 8;

  void finish_step(double frame_end) {
    constrain_and_move(progress_.owed_kick + step_ / 2, true);
    progress_.count_step(step_, until_, present_);
    find_forces(step_);

    const std::vector<std::uint64_t> news = read_report();
    if (!note_speeds(news)) return;
    present_ -= news[report::removed];
    const Upkeep upkeep =
        progress_.plan_upkeep(from_peak_bits(news[report::flow]), from_peak_bits(news[report::flow_share]),
                              news[report::removed] > 0);
    if (upkeep.embed) timed(executor_, "embed", [&] { embed(); });
    if (upkeep.relink) renew_links();
    if (upkeep.refit)
      timed(executor_, "offsets", [&] {
        executor_.for_lanes(storage_.rows(), Refit<Executor>{view(), upkeep.fade, true});
      });

    if (progress_.status.time < frame_end) return;
    list_contacts(step_);
    apply_forces(progress_.owed_kick);
    constrain_and_move(std::exchange(progress_.owed_kick, 0), false);
    read_report();
  }

  double speed_scale() const {
    return progress_.signal_speed + obstacle_speed_at(model_, progress_.status.time) +
           model_.policy.fall_speed + 1e-20;
  }

  void apply_forces(double kick) {
    const double decay = std::exp(-model_.drag * kick);
    timed(executor_, "viscosity", [&] {
      const ViscousProduct<Executor> product{view(), float(kick)};
      executor_.for_lanes(storage_.rows(),
                          Kick<Executor>{view(), float(kick), float(decay), cast<float>(model_.gravity),
                                         cast<float>((1 - decay) * model_.wind)});
      executor_.for_lanes(storage_.rows(), PoseViscosity<Executor>{product, storage_.viscosity.view()});
      solve("viscosity", storage_.viscosity, product, cg::Start::from_zero);
      executor_.for_lanes(storage_.rows(), ApplyViscosity<Executor>{view().velocity, view().reaction,
                                                                    storage_.viscosity.view()});
    });
    timed(executor_, "contact", [&] {
      storage_.pairs.push(
          executor_, view(),
          {float(step_), float(kick), float(contact_margin * grain_), float(0x1p44 / speed_scale())});
    });
  }

  void constrain_and_move(double kick, bool moves) {
    const float scale = impulse_scale_for(relative_mass_ * speed_scale());
    // Drag acts on an obstacle's impulse as it does on the forces that the impulse balances.
    impulse_unit_ = mass_unit_ / (scale * std::exp(-model_.drag * kick));
    timed(executor_, "move", [&] {
      clear_report();
      const Move<Executor> around{
          scenery_.during(executor_, progress_.status.time, step_, scale), float(kick), moves,
          float(std::exp(-kick * progress_.signal_speed / (friction_memory * model_.policy.cell_size))),
          float(progress_.signal_speed)};
      scenery_.has_thin_collider() ? move_particles<true>(executor_, view(), around)
                                   : move_particles<false>(executor_, view(), around);
    });
    if (moves) progress_.closed_in += step_ * progress_.relative_speed;
  }

  void find_forces(double step) {
    timed(executor_, "deform", [&] {
      executor_.for_lanes(storage_.rows(), Deform<Executor>{view(), float(step)});
    });
    timed(executor_, "forces", [&] {
      executor_.for_lanes(storage_.rows(), SumForces<Executor>{view(), float(model_.policy.cell_size)});
    });
  }

  void embed() {
    const cg::View<Executor> system = storage_.embedding.view();
    executor_.for_lanes(storage_.rows(), PoseEmbedding<Executor>{view(), system, local_shifts_.span(),
                                                                 float(progress_.eagerness)});
    solve("embedding", storage_.embedding, EmbeddingProduct<Executor>{view().links, view().columns},
          cg::Start::from_last_solution);
    shift_embedded_space(executor_, view(), system, local_shifts_.span());
  }

  void renew_links() {
    neighbors::Query<Executor> near;
    timed(executor_, "neighbors", [&] {
      offer_embedded_points(executor_, view(), space_.search.points(), bounds_.span());
      near = space_.search.run(executor_);
    });
    timed(executor_, "links", [&] { relink(executor_, view(), near, space_, spare_links_); });
    std::swap(storage_.links, spare_links_);
    progress_.closed_in = unlimited;
  }

  /// Lists pairs again before any that were left out can come to matter.
  void list_contacts(double step) {
    if (progress_.closed_in + step * progress_.relative_speed < (contact_skin - contact_margin) * grain_)
      return;
    timed(executor_, "pairs", [&] {
      storage_.pairs.find(executor_, view(), model_.bodies.front().center, float(contact_skin * grain_),
                          space_);
    });
    progress_.closed_in = 0;
  }

  template <class Product>
  void solve(const char* name, cg::Solver<Executor>& solver, const Product& product, cg::Start start) {
    const bool converged = solver.solve(executor_, product, start);
    solve_counts_[name].solves += 1;
    solve_counts_[name].iterations += solver.iterations();
    if (!converged)
      throw RunError(std::string("the ") + name + " solve did not converge in step " +
                     std::to_string(progress_.status.steps) + "; try a shorter `time_step`");
  }

  void clear_report() { fill(executor_, view().report, std::uint64_t(0)); }

  /// Also books the impulses.
  std::vector<std::uint64_t> read_report() {
    std::vector<std::uint64_t> news;
    timed(executor_, "wait", [&] { news = download_all<Executor, std::uint64_t>(executor_, view().report); });
    book_impulses(std::span(news).subspan(report::impulse(model_.bodies.size(), 0)), impulse_unit_,
                  progress_.impulses);
    return news;
  }

  bool note_speeds(const std::vector<std::uint64_t>& news) {
    progress_.relative_speed =
        velocity_range(&news[report::highest_velocity], &news[report::lowest_velocity]);
    std::vector<double> speeds(model_.bodies.size());
    for (std::size_t body = 0; body < speeds.size(); ++body)
      speeds[body] = from_peak_bits(news[report::signal(body)]);
    return progress_.note_signals(model_, speeds);
  }

  void load(const Snapshot<float>& state) {
    progress_ = state.progress;
    present_ = std::size_t(std::ranges::count_if(state.volume, [](float volume) { return volume > 0; }));
    storage_.load(executor_, model_, state);
  }

  /// Without the points that start where they would be removed.
  static Snapshot<float> first_snapshot(const Model& model) {
    Snapshot<float> state(model);
    for (std::size_t i = 0; i < state.position.size(); ++i) {
      if (is_removed(model, state.position[i])) state.volume[i] = 0;
    }
    return state;
  }

  Readout<Executor> readout(std::size_t body) { return {executor_, storage_, model_, body}; }

  std::shared_ptr<Executor> owner_;
  Executor& executor_ = *owner_;
  Model model_;
  double grain_ = smallest_size(model_), mass_unit_ = heaviest_typical_mass(model_), relative_mass_ = 0;

  Progress progress_;
  double step_ = 0, until_ = 0;  ///< the step being taken, and the time that it heads for
  Storage<Executor> storage_;
  std::size_t present_ = 0;
  double impulse_unit_ = 0;  ///< N s, of those in the report
  std::map<std::string, SolveCount> solve_counts_;

  neighbors::SearchSpace<Executor> space_;
  Links<Executor> spare_links_;
  BufferOf<Executor, Vec4f> local_shifts_;
  BufferOf<Executor, std::uint64_t> bounds_;

  Scenery<Executor> scenery_;
};

}  // namespace pliant::embedding
