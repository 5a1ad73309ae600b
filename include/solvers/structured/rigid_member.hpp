#pragma once

// Rigid bodies in a coupled scene (Wang 2020, section 4.6). The device shows their surfaces and sums the
// impulses on them, and the host moves them.

#include "solvers/coupled/member.hpp"
#include "solvers/structured/bodies.hpp"
#include "solvers/structured/rigid_motion.hpp"

namespace pliant::structured {

/// What the touched points of a body add up to.
struct Wrench {
  Vec3d impulse, angular_impulse;
  double mobility;
};

template <class Executor>
struct RigidView {
  SpanOf<Executor, RigidPose> poses;
  SpanOf<Executor, Vec3d> arms;  ///< from the pivot, at time 0
  SpanOf<Executor, std::uint32_t> body, first_vertices;

  PLIANT_INLINE const RigidPose& pose(std::size_t v) const { return poses[body[v]]; }
  PLIANT_INLINE Vec3d arm(std::size_t v) const { return pose(v).rotation * arms[v]; }
  PLIANT_INLINE Vec3f velocity(std::size_t v) const {
    return cast<float>(pose(v).velocity + cross(pose(v).spin, arm(v)));
  }
};

template <class Executor>
class RigidMember final : public coupled::Member<Executor>, public Bodies {
  using Points = contact::PointView<Executor>;
  using Touched = contact::Touched<Executor>;
  using Step = contact::Step<Executor>;

 public:
  RigidMember(Executor& executor, coupled::NameTables<Executor> names, Model party)
      : Bodies(std::move(party)), executor_(executor), names_(std::move(names)) {
    std::vector<Vec3d> arms;
    for (std::size_t b = 0; b < model_.bodies.size(); ++b) {
      const Body& body = model_.bodies[b];
      for (const Vec3d& place : body.positions) arms.push_back(place - first_pivot(body));
      state_.rigid[b].present = is_removed(model_, body.center) ? 0 : 1;
    }
    upload_all(executor, arms_, arms);
    upload_all(executor, body_, mesh_.vertex_bodies);
    upload_all(executor, first_vertices_, mesh_.first_vertices);
    upload_all(executor, grips_, mesh_.grips);
    partial_.reset(ways * model_.bodies.size());
    wrenches_.reset(model_.bodies.size());
  }

  BodySet& bodies() override { return *this; }
  double longest_step() const override { return longest_rigid_step(model_, state_.rigid); }
  std::size_t point_count() override { return mesh_.vertex_count(); }

  void show(const Points& points) override {
    const RigidView<Executor> all = pose_bodies();
    const coupled::Names<Executor> names = names_.view();
    const auto grips = grips_.span();
    executor_.for_each(point_count(), [=] PLIANT_LAMBDA(std::size_t v) {
      points.show(v, names.point(all.pose(v).pivot + all.arm(v), all.body[v], all.pose(v).present),
                  names.grip(grips[v]), all.velocity(v), 0);
    });
  }

  bool begin_step(const Step& step) override {
    for (std::size_t b = 0; b < state_.rigid.size(); ++b)
      apply_gravity_and_drag(model_, model_.bodies[b], step.end - step.start, state_.rigid[b]);
    return true;
  }

  void show_velocities(const Points& points, const contact::PointList<Executor>& /*listed*/,
                       const Step& /*step*/) override {
    const RigidView<Executor> all = pose_bodies();
    executor_.for_each(point_count(),
                       [=] PLIANT_LAMBDA(std::size_t v) { points.show_velocity(v, all.velocity(v)); });
  }

  void find_mobilities(const Points& points, const Touched& touched) override { respond(points, touched); }

  /// A load adds the trace of its turning mobility, which is at least that in any direction.
  void respond(const Points& points, const Touched& touched) override {
    const RigidView<Executor> all = view();
    const auto partial = partial_.span(), wrenches = wrenches_.span();
    executor_.for_each(partial.size(), [=] PLIANT_LAMBDA(std::size_t i) {
      const std::size_t body = i / ways;
      const RigidPose& pose = all.poses[body];
      const std::size_t first =
          count_leading(touched.size(), [&](std::size_t t) { return touched[t] < all.first_vertices[body]; });
      Wrench total{};
      for (std::size_t t = first + i % ways; t < touched.size() && all.body[touched[t]] == body; t += ways) {
        const Vec3d arm = pose.rotation * all.arms[touched[t]],
                    impulse = cast<double>(touched.impulses[t].xyz);
        const double turning =
            trace(pose.inverse_inertia) * dot(arm, arm) - dot(arm, pose.inverse_inertia * arm);
        total = {total.impulse + impulse, total.angular_impulse + cross(arm, impulse),
                 total.mobility + touched.impulses[t].w * (pose.inverse_mass + turning)};
      }
      partial.store(i, total);
    });
    executor_.for_each(wrenches.size(), [=] PLIANT_LAMBDA(std::size_t body) {
      Wrench total{};
      for (std::size_t i = body * ways; i < (body + 1) * ways; ++i) {
        total = {total.impulse + partial[i].impulse, total.angular_impulse + partial[i].angular_impulse,
                 total.mobility + partial[i].mobility};
      }
      wrenches.store(body, total);
    });
    executor_.for_each(touched.size(), [=] PLIANT_LAMBDA(std::size_t t) {
      const std::uint32_t v = touched[t];
      const Wrench& total = wrenches[all.body[v]];
      const Vec3d change = all.pose(v).inverse_mass * total.impulse +
                           cross(all.pose(v).inverse_inertia * total.angular_impulse, all.arm(v));
      points.trial.store(v, {points.free[v].xyz + cast<float>(change), float(total.mobility)});
    });
  }

  void end_step(const Step& step, const Points& /*points*/, const Touched& touched,
                bool /*ends_frame*/) override {
    const auto stage = executor_.stage("move");
    const std::vector<Wrench> wrenches = touched.size() > 0
                                             ? download_all<Executor, Wrench>(executor_, wrenches_.span())
                                             : std::vector<Wrench>(state_.rigid.size());
    const double duration = step.end - step.start;
    double top = 0;
    std::size_t fastest = 0, count = 0;
    for (std::size_t b = 0; b < state_.rigid.size(); ++b) {
      const Body& body = model_.bodies[b];
      RigidState& state = state_.rigid[b];
      if (state.present == 0) continue;
      if (const int grip = mesh_.grips[mesh_.first_vertices[b]];
          grip >= 0 && step.start + duration / 2 < model_.grips[grip].release) {
        book(grip, std::exp(model_.drag * duration) *
                       follow_grip(body, model_.grips[grip].motion, step.end, duration, state));
      } else {
        push(body, wrenches[b].impulse, wrenches[b].angular_impulse, state);
        coast(body, duration, state);
      }
      state.present = is_removed(model_, state.center) ? 0 : 1;
      count += body.positions.size();
      if (length(state.velocity) <= top) continue;
      top = length(state.velocity);
      fastest = b;
    }
    count_step(step.end, count, top, fastest);
  }

  /// A body's touched points are summed in this many interleaved parts.
  static constexpr std::size_t ways = 32;

 private:
  RigidView<Executor> pose_bodies() {
    std::vector<RigidPose> poses;
    for (std::size_t b = 0; b < state_.rigid.size(); ++b)
      poses.push_back(pose_of(model_.bodies[b], state_.rigid[b]));
    upload_all(executor_, poses_, poses);
    return view();
  }

  RigidView<Executor> view() const {
    return {poses_.span(), arms_.span(), body_.span(), first_vertices_.span()};
  }

  Executor& executor_;
  coupled::NameTables<Executor> names_;
  BufferOf<Executor, RigidPose> poses_;
  BufferOf<Executor, Vec3d> arms_;
  BufferOf<Executor, std::uint32_t> body_, first_vertices_;
  BufferOf<Executor, std::int32_t> grips_;
  BufferOf<Executor, Wrench> partial_, wrenches_;
};

}  // namespace pliant::structured
