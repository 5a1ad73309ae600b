#pragma once

// The vertices of fem, hair and cloth, stepped by symplectic Euler (Wang 2020, equations 4.14 and 4.27).

#include "solvers/coupled/kick.hpp"
#include "solvers/coupled/member.hpp"
#include "solvers/structured/bodies.hpp"
#include "solvers/structured/rows.hpp"

namespace pliant::structured {

/// What kernels tell the host after each step: maxima as `peak_bits` above the body, a count, and then each
/// body's elements that are inside out.
namespace report {
enum : int { rate, speed, removed, inverted };
}  // namespace report

using coupled::Kick;

template <class Executor>
class MeshMember : public coupled::Member<Executor>, public Bodies {
 public:
  using Points = contact::PointView<Executor>;
  using Step = contact::Step<Executor>;

  MeshMember(Executor& executor, coupled::NameTables<Executor> names, Model party)
      : Bodies(std::move(party)), executor_(executor), names_(std::move(names)) {}

  BodySet& bodies() final { return *this; }
  double longest_step() const override { return longest_explicit_step(); }
  std::size_t point_count() final { return mesh_.vertex_count(); }

  void show(const Points& points) final {
    const VertexView<Executor> all = vertices();
    const coupled::Names<Executor> names = names_.view();
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t v) {
      points.show(v, names.point(all.position[v], all.body[v], all.place[v].w > 0), names.grip(all.grip[v]),
                  all.velocity[v].xyz, all.velocity[v].w);
    });
  }

  bool begin_step(const Step& /*step*/) override { return true; }

  /// The forces are applied here, straight into what contact sees.
  void show_velocities(const Points& points, const contact::PointList<Executor>& /*listed*/,
                       const Step& step) override {
    const VertexView<Executor> all = vertices();
    const Kick kick(model_, step.end - step.start);
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t v) {
      const Vec4f before = all.velocity[v];
      const Vec3f pushed = before.xyz + (step.step * before.w) * all.force[v].xyz;
      offer(all, points, step, v, kick.decay * pushed + kick.gain);
    });
  }

  /// A held vertex passes on to its grip what it would have done.
  static PLIANT_INLINE void offer(const VertexView<Executor>& all, const Points& points, const Step& step,
                                  std::size_t v, const Vec3f& velocity) {
    points.show_velocity(v, velocity);
    if (const std::int32_t grip = points.grips[v]; step.holds(grip) && all.place[v].w > 0)
      step.book(grip, (1 / all.velocity[v].w) * (velocity - step.held_velocity(grip, all.position[v])));
  }

  void end_step(const Step& step, const Points& points, const contact::Touched<Executor>& /*touched*/,
                bool /*ends_frame*/) final {
    timed(executor_, "move", [&] { move(step, points); });
    timed(executor_, "elements", [&] {
      fill(executor_, report_.span(), std::uint64_t(0));
      load_elements(&step);
      sum_loads();
    });
    const std::size_t count = present_;
    const std::vector<std::uint64_t> news = read_report();
    state_.rate = from_peak_bits(news[report::rate] >> 32);
    const double speed = from_peak_bits(news[report::speed] >> 32);
    count_step(
        step.end, count, speed,
        std::uint32_t(news[speed < state_.rate * model_.policy.cell_size ? report::rate : report::speed]));
  }

  // nvcc takes device lambdas only in public members.

  void move(const Step& step, const Points& points) {
    const VertexView<Executor> all = vertices();
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t v) {
      if (all.place[v].w == 0) return;
      const Vec3f velocity = points.free[v].xyz;
      const Vec3d cells = step.cells_per_metre * all.position[v];
      const NearColliders near = step.holds(points.grips[v])
                                     ? NearColliders{}
                                     : contact::colliders_near<false>(step, cells, velocity);
      const Vec3d position = all.position[v] + guarded_way<true>(step, near, cells, velocity);
      all.position.store(v, position);
      all.velocity.store(v, {velocity, all.velocity[v].w});
      all.place.store(v, {all.place_of(v, position, velocity), is_removed(step, position) ? 0.0f : 1.0f});
    });
  }

  void sum_loads() {
    const VertexView<Executor> all = vertices();
    const auto news = report_.span();
    contact::for_shares(executor_, all.count(), [=] PLIANT_LAMBDA(std::size_t begin, std::size_t end) {
      std::uint64_t rate = peak_bits(0) << 32, speed = rate, removed = 0;
      for (std::size_t v = begin; v < end; ++v) {
        const Vec4f total = all.total_load(v), velocity = all.velocity[v];
        all.force.store(v, total);
        removed += all.place[v].w == 0 ? 1 : 0;
        if (all.place[v].w == 0) continue;
        const auto peak = [&](float value) {
          return peak_bits(value < float(unlimited) ? value : float(unlimited)) << 32 | all.body[v];
        };
        rate = max(rate, peak(step_rate(total.w, velocity.w, all.bodies[all.body[v]].lead)));
        speed = max(speed, peak(length(velocity.xyz)));
      }
      news.atomic_max(report::rate, rate);
      news.atomic_max(report::speed, speed);
      if (removed > 0) news.atomic_add(report::removed, removed);
    });
  }

  void place_vertices() {
    const VertexView<Executor> all = vertices();
    executor_.for_each(all.count(), [=] PLIANT_LAMBDA(std::size_t v) {
      all.place.store(v, {all.place_of(v, all.position[v], all.velocity[v].xyz), all.place[v].w});
    });
  }

 protected:
  /// Lets the elements follow their vertices through a step, or through none, and writes their loads.
  virtual void load_elements(const Step* step) = 0;
  virtual void fetch_history() {}
  virtual void restore_history() {}

  /// For the end of a constructor, once all rows are planned.
  void start() {
    const Lists<std::uint32_t> lists(mesh_.vertex_count(), std::exchange(plan_.entries, {}));
    upload_all(executor_, load_starts_, lists.starts);
    upload_all(executor_, load_indices_, lists.items);
    upload_all(executor_, bodies_, mesh_.bodies);
    upload_all(executor_, body_, mesh_.vertex_bodies);
    upload_all(executor_, grip_, mesh_.grips);
    loads_.reset(plan_.size);
    force_.reset(mesh_.vertex_count());
    report_.reset(report::inverted + mesh_.bodies.size());
    for (std::size_t v = 0; v < mesh_.vertex_count(); ++v)
      state_.present[v] = char(!is_removed(model_, state_.positions[v]));
    state_.rate = from_peak_bits(upload_state()[report::rate] >> 32);
  }

  VertexView<Executor> vertices() const {
    return {bodies_.span(), body_.span(),  grip_.span(),  position_.span(),    velocity_.span(),
            place_.span(),  force_.span(), loads_.span(), load_starts_.span(), load_indices_.span()};
  }

  Executor& executor_;
  coupled::NameTables<Executor> names_;
  LoadPlan plan_;
  BufferOf<Executor, std::uint64_t> report_;
  std::vector<std::uint64_t> inverted_;  ///< per body

 private:
  void fetch() final {
    state_.positions = download_all<Executor, Vec3d>(executor_, position_.span());
    const auto velocities = download_all<Executor, Vec4f>(executor_, velocity_.span());
    const auto places = download_all<Executor, Vec4f>(executor_, place_.span());
    const auto forces = download_all<Executor, Vec4f>(executor_, force_.span());
    for (std::size_t v = 0; v < places.size(); ++v) {
      state_.velocities[v] = cast<double>(velocities[v].xyz);
      state_.forces[v] = cast<double>(forces[v].xyz);
      state_.present[v] = char(places[v].w > 0);
    }
    fetch_history();
  }

  /// Plastic flow has changed the elements since they gave their forces, so those are not found anew.
  void restore() final {
    upload_state();
    std::vector<Vec4f> forces;
    for (const Vec3d& force : state_.forces) forces.push_back({cast<float>(force), 0});
    upload_all(executor_, force_, forces);
  }

  std::vector<std::uint64_t> upload_state() {
    std::vector<Vec4f> velocities, places;
    for (std::size_t v = 0; v < mesh_.vertex_count(); ++v) {
      velocities.push_back({cast<float>(state_.velocities[v]), float(1 / mesh_.masses[v])});
      places.push_back({{}, float(state_.present[v])});
    }
    upload_all(executor_, position_, state_.positions);
    upload_all(executor_, velocity_, velocities);
    upload_all(executor_, place_, places);
    place_vertices();
    restore_history();
    fill(executor_, report_.span(), std::uint64_t(0));
    load_elements(nullptr);
    sum_loads();
    return read_report();
  }

  std::vector<std::uint64_t> read_report() {
    const auto stage = executor_.stage("wait");
    std::vector<std::uint64_t> news = download_all<Executor, std::uint64_t>(executor_, report_.span());
    present_ = mesh_.vertex_count() - news[report::removed];
    inverted_.assign(news.begin() + report::inverted, news.end());
    return news;
  }

  BufferOf<Executor, MeshBody> bodies_;
  BufferOf<Executor, std::uint32_t> body_, load_starts_, load_indices_;
  BufferOf<Executor, std::int32_t> grip_;
  BufferOf<Executor, Vec3d> position_;
  BufferOf<Executor, Vec4f> velocity_, place_, force_, loads_;
  std::size_t present_ = 0;
};

}  // namespace pliant::structured
