#pragma once

// Shape matching with oriented particles (Choi 2014), written once over an executor.

#include "solvers/lockstep.hpp"
#include "solvers/obstacles/scenery.hpp"
#include "solvers/shape_matching/fracture.hpp"
#include "solvers/shape_matching/matching.hpp"
#include "solvers/shape_matching/motion.hpp"
#include "solvers/shape_matching/pair_contact.hpp"
#include "solvers/shape_matching/prediction.hpp"
#include "solvers/shape_matching/storage.hpp"

namespace pliant::shape_matching {

template <class Executor>
class MatchingSolver final : public SolverBase<Lockstep<View<Executor>>> {
  using Base = SolverBase<Lockstep<View<Executor>>>;
  using Base::groups_, Base::model_, Base::progress_, Base::forget_particles, Base::note_speed;

 public:
  template <class... Options>
  explicit MatchingSolver(Model model, const Options&... options)
      : Base(std::move(model)),
        owner_(executor_from<Executor>(options...)),
        storage_(executor_, model_, groups_),
        scenery_(executor_, model_) {
    for (const Body& body : model_.bodies) {
      for (std::size_t id = 0; id < body.positions.size(); ++id)
        relative_mass_ += body.material.density * body.volume_of(id) / mass_unit_;
    }
    load(Snapshot<float>(model_, groups_));
    fill(executor_, view().report, std::uint64_t(0));
    note_speeds(read_report());
  }

  void move_collider(const ColliderMove& move) override {
    model_.take(move);
    scenery_.take_motions(executor_);
  }

  void advance_towards(double until) override {
    if (present_ == 0) progress_.status.time = until;
    for (int passes = 0; passes < longest_batch;) {
      if (progress_.status.time >= until || progress_.status.failure != Failure::none) return;
      open_step(until);
      for (int k = 0; k < plan_.passes; ++k) {
        begin_pass(k);
        end_pass(k);
      }
      close_step();
      passes += plan_.passes;
    }
  }

  View<Executor> view() override { return storage_.view(); }

  /// One pass.
  double longest_step() const override {
    if (present_ == 0) return unlimited;
    return longest_pass(model_, progress_.top_speed + obstacle_speed_at(model_, progress_.status.time));
  }

  void begin_step(double end) override {
    until_ = end;
    if (present_ == 0) return;
    open_step(end);
    begin_pass(0);
  }

  void end_step(bool /*ends_frame*/, const std::function<void()>& /*after_move*/) override {
    if (present_ == 0) {
      progress_.status.time = until_;
      return;
    }
    end_pass(0);
    close_step();
  }

  void exchange_state(Archive& archive) override {
    Snapshot<float> state(model_, groups_);
    state.progress = progress_;
    if (!archive.restoring()) storage_.save(state);
    state.exchange(archive);
    if (archive.restoring()) load(state);
  }

  StageSeconds stage_seconds() override { return executor_.stage_seconds(); }
  Executor& executor() { return executor_; }

 private:
  static constexpr int longest_batch = 8;

  void open_step(double until) {
    until_ = until;
    plan_ = progress_.plan_step(model_, until);
    const double speed = runaway_speed(model_) / runaway_factor + progress_.top_speed + 1e-20;
    impulse_scale_ = impulse_scale_for(relative_mass_ * speed);
    closing_speed_ = progress_.relative_speed + obstacle_speed_at(model_, progress_.status.time) +
                     length(model_.gravity) * plan_.step;
    timed(executor_, "predict", [&] { fill(executor_, view().report, std::uint64_t(0)); });
  }

  void close_step() {
    progress_.count_step(plan_.step, until_, present_);
    forget_particles();

    const std::vector<std::uint64_t> news = read_report();
    book_impulses(std::span(news).subspan(report::impulses), mass_unit_ / impulse_scale_, progress_.impulses);
    present_ -= news[report::removed];
    if (news[report::removed] + news[report::cracked] > 0) {
      timed(executor_, "fracture", [&] {
        if (news[report::removed] > 0) cut_removed_loose(executor_, view());
        executor_.for_lanes(storage_.rows.size(), SettleLinks<Executor>{view()});
      });
      progress_.listed_room = 0;
    }
    note_speeds(news);
  }

  void begin_pass(int k) {
    const double length = plan_.pass();
    timed(executor_, "predict", [&] {
      around_ = scenery_.during(executor_, progress_.status.time + k * length, length, impulse_scale_);
      predict(length);
      if (!model_.grips.empty()) hold_particles(executor_, view(), around_);
    });
    timed(executor_, "match", [&] { match(length); });
  }

  void end_pass(int k) {
    timed(executor_, "pairs", [&] { list_pairs(plan_.pass(), plan_.pass() * closing_speed_); });
    timed(executor_, "contact", [&] { find_impulses(around_); });
    timed(executor_, "move",
          [&] { settle(around_, k + 1 == plan_.passes ? Settling::move_and_remove : Settling::move); });
    if (can_break_) timed(executor_, "fracture", [&] { crack_groups(executor_, view()); });
  }

  void predict(double pass) {
    const double decay = std::exp(-model_.drag * pass);
    executor_.for_lanes(storage_.rows.size(),
                        Predict<Executor>{view(), float(decay),
                                          cast<float>(pass * model_.gravity + (1 - decay) * model_.wind)});
  }

  /// Lists pairs again before any that were left out can come to matter. A list is given a skin only if that
  /// makes it last; in violent motion it is for this pass, and as short as it can be.
  void list_pairs(double pass, double closing) {
    if (closing >= progress_.listed_room) {
      const double size = model_.policy.cell_size;
      const bool lasts = 3 * closing < widest_skin * size;
      progress_.listed_room = lasts ? clamp(12 * closing, contact_margin * size, widest_skin * size) : 0;
      storage_.pairs.find(executor_, view(),
                          {float(progress_.listed_room + contact_margin * size), lasts ? 0 : float(pass)});
    }
    progress_.listed_room -= closing;
  }

  void match(double pass) {
    const std::vector<std::size_t>& starts = storage_.rows.color_starts;
    Match<Executor> kernel{view(), 0, float(pass), float(damping_per_frequency * model_.rpic_damping)};
    for (std::size_t color = 0; color + 1 < starts.size(); ++color) {
      kernel.first_row = starts[color];
      executor_.for_lanes(starts[color + 1] - starts[color], kernel);
    }
  }

  void find_impulses(const Surroundings<Executor>& around) {
    const PairKernel<Executor> common{view(), storage_.pairs.view(), around.step};
    const std::size_t count = whole_slices(common.pairs.size());
    if (count == 0) return;
    executor_.for_lanes(count,
                        OpenTouches<Executor>{common, float(contact_margin * model_.policy.cell_size)});
    for (int iteration = 0; iteration < contact_iterations; ++iteration) {
      settle(around, Settling::trial);
      executor_.for_lanes(count, ImproveImpulses<Executor>{common});
    }
  }

  void settle(const Surroundings<Executor>& around, Settling settling) {
    const Move<Executor> move{around, storage_.pairs.view(), recovery_, settling};
    scenery_.has_thin_collider() ? settle_particles<true>(executor_, view(), move)
                                 : settle_particles<false>(executor_, view(), move);
  }

  std::vector<std::uint64_t> read_report() {
    const auto stage = executor_.stage("wait");
    executor_.for_lanes(storage_.rows.size(), ReportSpeeds<Executor>{view()});
    return download_all<Executor, std::uint64_t>(executor_, view().report);
  }

  void note_speeds(const std::vector<std::uint64_t>& news) {
    progress_.relative_speed =
        velocity_range(&news[report::highest_velocity], &news[report::lowest_velocity]);
    note_speed(from_peak_bits(news[report::top_speed]));
    progress_.relative_speed = min(progress_.relative_speed, 2 * progress_.top_speed);
  }

  void load(const Snapshot<float>& state) {
    progress_ = state.progress;
    present_ = std::size_t(std::ranges::count(state.present, 1));
    storage_.load(state);
    executor_.for_lanes(storage_.rows.size(), SettleLinks<Executor>{view()});
    forget_particles();
  }

  void read_particles(std::vector<ParticleReading>& particles) override {
    storage_.read_particles(particles);
  }

  std::shared_ptr<Executor> owner_;
  Executor& executor_ = *owner_;
  Storage<Executor> storage_;
  Scenery<Executor> scenery_;
  std::size_t present_ = 0;
  double mass_unit_ = heaviest_typical_mass(model_), relative_mass_ = 0;
  float recovery_ = float(recovery_speed(model_));
  bool can_break_ = std::ranges::any_of(model_.bodies, can_break);

  // Of the step being taken.
  StepPlan plan_{};
  double until_ = 0, closing_speed_ = 0;
  float impulse_scale_ = 0;
  Surroundings<Executor> around_{};
};

}  // namespace pliant::shape_matching
