#pragma once

// Any solvers side by side on one device, with frictional contact between them (Wang 2020, chapter 4),
// written once over an executor. A back end supplies `make_member`, as members.hpp writes it.

#include "solvers/contact/continuum.hpp"
#include "solvers/contact/impulses.hpp"
#include "solvers/contact/point_set.hpp"
#include "solvers/coupled/member.hpp"
#include "solvers/obstacles/scenery.hpp"
#include "solvers/stepping.hpp"

namespace pliant::coupled {

template <class Executor>
class CoupledSolver final : public Schedule {
 public:
  template <class MakeMember>
  CoupledSolver(Model model, std::shared_ptr<Executor> executor, const MakeMember& make_member)
      : Schedule(std::move(model)),
        owner_(std::move(executor)),
        scenery_(executor_, model_),
        points_(executor_, model_, features_, coupling_.hair_impulses),
        impulses_on_points_(executor_, features_.probes.size()) {
    for (Party& party : take_parties()) {
      guests_ += is_structured(party.model.solver) ? 0 : 1;
      members_.push_back(make_member(party, features_, model_.colliders.size(), owner_));
      enrol(*members_.back());
    }
    if (!features_.parcels.empty()) continuum_.emplace(executor_, model_, features_);
    sums_.reset(3 * impulses_.size());
    fill(executor_, sums_.span(), std::uint64_t(0));
  }

  void move_collider(const ColliderMove& move) override {
    Schedule::move_collider(move);
    scenery_.take_motions(executor_);
  }

  StageSeconds stage_seconds() override { return executor_.stage_seconds(); }

  /// Whether any contact has one of these points.
  bool any_touch(SpanOf<Executor, contact::Touch> touches, std::uint32_t first, std::uint32_t count) {
    upload_all(executor_, scratch_, std::vector<std::uint32_t>{0});
    const auto found = scratch_.span();
    executor_.for_each(touches.size(), [=] PLIANT_LAMBDA(std::size_t c) {
      if (min(touches[c].points[0] - first, touches[c].points[3] - first) < count) found.atomic_max(0, 1);
    });
    return download_one<Executor, std::uint32_t>(executor_, found, 0) != 0;
  }

 private:
  Speeds survey() override {
    const auto stage = executor_.stage("survey");
    std::vector<std::uint64_t> arrangement;
    firsts_.assign(1, 0);
    for (const auto& member : members_) {
      firsts_.push_back(firsts_.back() + std::uint32_t(member->point_count()));
      arrangement.insert(arrangement.end(), {member->arrangement(), firsts_.back()});
    }
    is_listed_ = is_listed_ && arrangement == arrangement_;
    arrangement_ = arrangement;
    points_.resize(firsts_.back());
    for (std::size_t m = 0; m < members_.size(); ++m) members_[m]->show(points_of(m));
    points_.find_normals();
    points_.find_hulls();
    if (points_.note_tangles(tangled_bodies())) is_listed_ = false;
    spread_ = points_.measure(is_listed_);
    return {spread_.top_speed, spread_.relative_speed};
  }

  bool foresee_touch(std::size_t party, double step, const contact::Reach& reach) override {
    list_candidates(reach);
    const auto stage = executor_.stage("touches");
    pose_obstacles(status_.time + step);
    return any_touch(touches_.find(executor_, points_.layout(), candidates_.view(), step_, reach),
                     firsts_[party], firsts_[party + 1] - firsts_[party]);
  }

  bool begin_step(double end, const contact::Reach& reach) override {
    list_candidates(reach);
    timed(executor_, "survey", [&] { pose_obstacles(end); });
    for (const auto& member : members_) {
      if (!member->begin_step(step_)) return false;
    }
    const auto stage = executor_.stage("forces");
    for (std::size_t m = 0; m < members_.size(); ++m)
      members_[m]->show_velocities(points_of(m), listed_of(m), step_);
    if (!model_.grips.empty()) points_.hold(step_);
    return true;
  }

  void press_continuum(double duration) override {
    timed(executor_, "continuum",
          [&] { continuum_.value().press(points_.layout(), step_, float(duration)); });
  }

  void end_step(const contact::Reach& reach, bool ends_frame) override {
    SpanOf<Executor, contact::Touch> touches;
    timed(executor_, "touches",
          [&] { touches = touches_.find(executor_, points_.layout(), candidates_.view(), step_, reach); });
    std::vector<contact::Touched<Executor>> touched(members_.size());
    timed(executor_, "impulses", [&] {
      touches.size() > 0 ? find_impulses(touches, touched) : impulses_on_points_.forget(executor_);
    });
    for (std::size_t m = 0; m < members_.size(); ++m)
      members_[m]->end_step(step_, points_of(m), touched[m], ends_frame);
    if (impulses_.empty()) return;

    const auto stage = executor_.stage("wait");
    // Drag acts on an obstacle's impulse as it does on the forces that the impulse balances.
    book_impulses(download_all<Executor, std::uint64_t>(executor_, sums_.span()),
                  std::exp(model_.drag * (step_.end - step_.start)) / step_.impulse_scale, impulses_);
    fill(executor_, sums_.span(), std::uint64_t(0));
  }

  void find_impulses(SpanOf<Executor, contact::Touch> touches,
                     std::vector<contact::Touched<Executor>>& touched) {
    const contact::Layout<Executor> layout = points_.layout();
    const std::vector<std::uint32_t> counts =
        impulses_on_points_.open(executor_, layout, touches, step_.step, firsts_);
    for (std::size_t m = 0; m < members_.size(); ++m)
      touched[m] = impulses_on_points_.touched(counts[m], counts[m + 1], firsts_[m]);
    for (int iteration = -1; iteration < coupling_.iterations; ++iteration) {
      if (iteration >= 0)
        impulses_on_points_.improve(executor_, contact::momentum_after(iteration, coupling_.iterations));
      impulses_on_points_.apply(executor_, step_);
      for (std::size_t m = 0; m < members_.size(); ++m) {
        if (touched[m].size() == 0) continue;
        iteration < 0 ? members_[m]->find_mobilities(points_of(m), touched[m])
                      : members_[m]->respond(points_of(m), touched[m]);
      }
    }
    impulses_on_points_.close(executor_, step_, layout);
  }

  /// Lists them again before any that were left out can come to matter.
  void list_candidates(const contact::Reach& reach) {
    const double used = spread_.closed_in + max(reach.gap - listed_reach_, 0.0);
    if (is_listed_ && used < 0.95 * skin_.cells() * model_.policy.cell_size) return;
    if (const auto old = candidates_.view(); is_listed_)
      skin_.adapt(double(status_.steps - listed_step_) * double(old.targets.size()) /
                  double(old.sources.size() + 1));
    const double skin = skin_.cells() * model_.policy.cell_size;
    listed_step_ = status_.steps;
    const auto stage = executor_.stage("candidates");
    const contact::Layout<Executor> layout = points_.layout();
    const std::size_t particles = guests_ > 1 ? layout.points.size() - layout.vertex_count() : 0;
    candidates_.find(executor_, layout, layout.features.size() + particles, float(reach.gap), float(skin));
    points_.mark();
    is_listed_ = true;
    listed_reach_ = reach.gap;
    spread_.closed_in = 0;

    source_firsts_.clear();
    for (const std::size_t first : firsts_)
      source_firsts_.push_back(std::uint32_t(layout.first_particle_source() +
                                             max(first, layout.vertex_count()) - layout.vertex_count()));
    listed_firsts_ = contact::counts_below(executor_, candidates_.view().sources, source_firsts_, scratch_);
  }

  void pose_obstacles(double end) {
    const double speed = runaway_speed(model_) / runaway_factor + spread_.top_speed + 1e-9;
    step_ = {
        scenery_.during(executor_, status_.time, end - status_.time, impulse_scale_for(total_mass() * speed)),
        status_.time, end, sums_.span()};
  }

  Memory save_memory() override {
    const auto read = [this](SpanOf<Executor, float> span) {
      const std::vector<float> values = download_all<Executor, float>(executor_, span);
      return std::vector<double>(values.begin(), values.end());
    };
    return {read(impulses_on_points_.memory()),
            continuum_ ? read(continuum_->history()) : std::vector<double>()};
  }

  void restore_memory(const Memory& memory) override {
    const auto write = [this](SpanOf<Executor, float> span, const std::vector<double>& values) {
      if (!values.empty()) executor_.upload(span, std::vector<float>(values.begin(), values.end()).data());
    };
    write(impulses_on_points_.memory(), memory.probes);
    if (continuum_) write(continuum_->history(), memory.parcels);
    is_listed_ = false;
  }

  contact::PointView<Executor> points_of(std::size_t m) const {
    return points_.layout().part(firsts_[m], firsts_[m + 1] - firsts_[m]);
  }

  contact::PointList<Executor> listed_of(std::size_t m) const {
    return {candidates_.view().sources.subspan(listed_firsts_[m], listed_firsts_[m + 1] - listed_firsts_[m]),
            source_firsts_[m]};
  }

  std::shared_ptr<Executor> owner_;
  Executor& executor_ = *owner_;
  Scenery<Executor> scenery_;
  std::vector<std::unique_ptr<Member<Executor>>> members_;
  std::size_t guests_ = 0;             ///< parties whose points are particles
  std::vector<std::uint32_t> firsts_;  ///< each member's first point, and then the count

  contact::PointSet<Executor> points_;
  contact::Spread spread_{};
  contact::Step<Executor> step_{};
  BufferOf<Executor, std::uint64_t> sums_;
  BufferOf<Executor, std::uint32_t> scratch_;

  contact::Candidates<Executor> candidates_;
  bool is_listed_ = false;
  contact::Skin skin_;
  double listed_reach_ = 0;
  std::uint64_t listed_step_ = 0;
  std::vector<std::uint64_t> arrangement_;
  /// As `firsts_`, among the particles' sources and among those that are listed.
  std::vector<std::uint32_t> source_firsts_, listed_firsts_;

  contact::Touches<Executor> touches_;
  contact::Impulses<Executor> impulses_on_points_;
  std::optional<contact::Continuum<Executor>> continuum_;
};

}  // namespace pliant::coupled
