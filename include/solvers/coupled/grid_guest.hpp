#pragma once

// One phase of MPM in a coupled scene, on a grid of its own (Wang 2020, section 4.7). Contacts are found at
// its particles, and their impulses go to the nodes by the particles' weights.

#include "solvers/contact/incidence.hpp"
#include "solvers/coupled/particle_guests.hpp"
#include "solvers/mpm/point_access.hpp"

namespace pliant::coupled {

/// Calls visit(k, node, weight, node - particle in cells) for a particle's 27 nodes.
template <class Executor, class Visit>
PLIANT_INLINE void for_nodes(const mpm::StepView<Executor>& view, std::size_t i, const Visit& visit) {
  const Vec3i position = view.particles.position_of(i);
  const Vec3f fraction = mpm::fraction_of(position);
  const Mat3f weights = mpm::stencil_weights(fraction);
  const std::uint32_t bin = view.particles.bin[i],
                      sides = view.grid.layers() > 1 ? view.particles.sides[i] : 0;
  for (int k = 0; k < 27; ++k) {
    const Vec3i node = mpm::node_of_stencil(k);
    visit(k,
          (sides >> k & 1) * view.grid.node_count() +
              grid_node(view.grid, bin, mpm::first_node(position) + node),
          weights.x[node.x] * weights.y[node.y] * weights.z[node.z],
          cast<float>(node) - fraction - splat(0.5f));
  }
}

template <class Executor>
class GridGuest final : public GuestMember<Executor, mpm::StepView<Executor>> {
  using View = mpm::StepView<Executor>;
  using Base = GuestMember<Executor, View>;
  using Base::executor_, Base::names_, Base::guest_;
  using Points = contact::PointView<Executor>;
  using Touched = contact::Touched<Executor>;

 public:
  GridGuest(Executor& executor, NameTables<Executor> names, Guest<View> guest)
      : Base(executor, std::move(names), std::move(guest)) {
    longest_nudge_.reset(1);
  }

  std::size_t point_count() override { return guest_->view().particles.id.size(); }

  void show(const Points& points) override {
    const View view = guest_->view();
    const Names<Executor> names = names_.view();
    executor_.for_each(point_count(), [=] PLIANT_LAMBDA(std::size_t i) {
      const mpm::Group& group = group_of(view, i);
      points.show(i,
                  names.point(view.control.constants.policy.cell_size * cells_of(view, i), group.body,
                              is_present(view, i)),
                  names.grip(group.grip), view.particles.vector(mpm::column::velocity, i), 0);
      points.outward.store(i, {});
    });
  }

  void show_velocities(const Points& points, const contact::PointList<Executor>& listed,
                       const contact::Step<Executor>& /*step*/) override {
    const View view = guest_->view();
    executor_.for_each(listed.size(), [=] PLIANT_LAMBDA(std::size_t k) {
      Vec3f velocity{0, 0, 0}, moment{0, 0, 0};
      float mass = 1e-30f;
      for_nodes(view, listed[k], [&](int, std::size_t index, float weight, const Vec3f& arm) {
        const mpm::Node node = view.grid.velocities[index];
        velocity = velocity + weight * Vec3f{node.x, node.y, node.z};
        moment = moment + (weight * node.mass) * arm;
        mass += weight * node.mass;
      });
      points.show_velocity(listed[k], velocity);
      const mpm::Constants& constants = view.control.constants;
      const auto full =
          float(constants.heaviest_particle * group_of(view, listed[k]).material.inverse_density /
                (square(constants.policy.cell_size) * constants.policy.cell_size));
      points.outward.store(listed[k], {(-4 / mass) * moment, full * mass});
    });
  }

  void find_mobilities(const Points& points, const Touched& touched) override {
    const View view = guest_->view();
    const auto targets = nodes_.targets(27 * touched.size());
    weights_.reset(targets.size());
    const auto weights = weights_.span();
    executor_.for_each(touched.size(), [=] PLIANT_LAMBDA(std::size_t t) {
      for_nodes(view, touched[t], [&](int k, std::size_t node, float weight, const Vec3f&) {
        targets.store(27 * t + k, node);
        weights.store(27 * t + k, weight);
      });
    });
    changes_.reset(nodes_.sort(executor_, int(std::bit_width(view.grid.velocities.size()))));
    runs_ = nodes_.runs_of_terms(executor_);
    respond(points, touched);
  }

  /// Loads spread as impulses do, so this finds the mobilities too.
  void respond(const Points& points, const Touched& touched) override {
    const View view = guest_->view();
    const auto nodes = nodes_.view();
    const auto velocities = view.grid.velocities;
    const auto weights = weights_.span();
    const auto changes = changes_.span();
    const auto runs = runs_;
    const auto unit = float(view.control.constants.heaviest_particle);
    executor_.for_each(changes.size(), [=] PLIANT_LAMBDA(std::size_t run) {
      Vec4f total{};
      nodes.for_terms(run, [&](std::uint32_t term) {
        const Vec4f impulse = touched.impulses[term / 27];
        total = {total.xyz + weights[term] * impulse.xyz, total.w + weights[term] * impulse.w};
      });
      const float mass = velocities[nodes.target(run)].mass, inverse = mass > 0 ? 1 / mass : 0;
      changes.store(run, {(1 / unit) * (inverse * total.xyz), inverse * total.w / unit});
    });
    executor_.for_each(touched.size(), [=] PLIANT_LAMBDA(std::size_t t) {
      if (touched.impulses[t].w == 0) return;
      Vec4f total{points.free[touched[t]].xyz, 0};
      for (std::size_t term = 27 * t; term < 27 * (t + 1); ++term) {
        const Vec4f change = changes[runs[term]];
        total = {total.xyz + weights[term] * change.xyz, total.w + weights[term] * change.w};
      }
      points.trial.store(touched[t], total);
    });
  }

  void end_step(const contact::Step<Executor>& /*step*/, const Points& /*points*/, const Touched& touched,
                bool ends_frame) override {
    if (touched.size() > 0) timed(executor_, "contact", [&] { change_nodes(); });
    guest_->end_step(ends_frame, [&] {
      if (touched.size() > 0) timed(executor_, "contact", [&] { nudge(touched); });
    });
  }

  // nvcc takes device lambdas only in public members.

  void change_nodes() {
    const View view = guest_->view();
    const auto nodes = nodes_.view();
    const auto changes = changes_.span();
    executor_.for_each(changes.size(), [=] PLIANT_LAMBDA(std::size_t run) {
      const mpm::Node node = view.grid.velocities[nodes.target(run)];
      const Vec3f v = Vec3f{node.x, node.y, node.z} + changes[run].xyz;
      view.grid.velocities.store(nodes.target(run), {v.x, v.y, v.z, node.mass});
      // The peak bounds the particles' speeds, which may be far below that of a node at a mesh's rim.
      raise_peak(view.control, mpm::point_speed_peak, sqrt(mpm::speed_squared(changes[run].xyz)), 0);
    });
    executor_.for_each(1, [=] PLIANT_LAMBDA(std::size_t) {
      const auto peaks = view.control.peaks;
      peaks.store(mpm::node_speed_peak, mpm::make_peak(mpm::peak_value(peaks[mpm::node_speed_peak]) +
                                                           mpm::peak_value(peaks[mpm::point_speed_peak]),
                                                       0));
    });
  }

  void nudge(const Touched& touched) {
    const View view = guest_->view();
    const auto longest = longest_nudge_.span();
    fill(executor_, longest, 0);
    executor_.for_each(touched.size(), [=] PLIANT_LAMBDA(std::size_t t) {
      const Vec3i way =
          cast<int>((mpm::position_unit / view.control.constants.cell_size) * touched.nudges[t].xyz);
      if (largest(abs(way)) == 0) return;
      view.particles.store_position(touched[t], view.particles.position_of(touched[t]) + way);
      longest.atomic_max(0, largest(abs(way)));
    });
    executor_.for_each(1, [=] PLIANT_LAMBDA(std::size_t) {
      mpm::Clock clock = view.control.clock[0];
      clock.travel += float(longest[0]) / mpm::position_unit;
      view.control.clock.store(0, clock);
    });
  }

 private:
  contact::Incidence<Executor> nodes_;
  BufferOf<Executor, float> weights_;
  BufferOf<Executor, Vec4f> changes_;  ///< of each node's velocity; and its load over its mass
  BufferOf<Executor, std::int32_t> longest_nudge_;
  SpanOf<Executor, std::uint32_t> runs_;
};

}  // namespace pliant::coupled
