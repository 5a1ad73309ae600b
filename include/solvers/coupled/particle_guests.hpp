#pragma once

// Deformation embedding and shape matching in a coupled scene. Their particles are their own collision
// particles.

#include "solvers/coupled/guest_makers.hpp"
#include "solvers/coupled/member.hpp"
#include "solvers/embedding/layout.hpp"
#include "solvers/shape_matching/layout.hpp"

namespace pliant::coupled {

template <class Executor, class View>
class GuestMember : public Member<Executor> {
 public:
  GuestMember(Executor& executor, NameTables<Executor> names, Guest<View> guest)
      : executor_(executor), names_(std::move(names)), guest_(std::move(guest)) {}

  BodySet& bodies() final { return *guest_; }
  double longest_step() const final { return guest_->longest_step(); }
  std::uint64_t arrangement() const final { return guest_->arrangement(); }

  bool begin_step(const contact::Step<Executor>& step) final {
    guest_->begin_step(step.end);
    return true;
  }

 protected:
  Executor& executor_;
  NameTables<Executor> names_;
  Guest<View> guest_;
};

template <class Executor>
struct EmbeddedParticles {
  using View = embedding::View<Executor>;
  View view;

  PLIANT_INLINE std::size_t body(std::size_t row) const { return view.body_index(row); }
  PLIANT_INLINE bool is_present(std::size_t row) const { return view.rest[row].w > 0; }
  PLIANT_INLINE float size(std::size_t row) const { return std::cbrt(view.rest[row].w); }
  PLIANT_INLINE std::int32_t grip(std::size_t row) const { return view.grips[row]; }
  PLIANT_INLINE float inverse_mass(std::size_t row) const { return 1 / view.relative_mass(row); }
  PLIANT_INLINE Vec3f velocity(std::size_t row) const { return view.velocity[row].xyz; }
  PLIANT_INLINE void set_velocity(std::size_t row, const Vec3f& v) const { view.velocity.store(row, {v, 0}); }
};

template <class Executor>
struct MatchedParticles {
  using View = shape_matching::View<Executor>;
  View view;

  PLIANT_INLINE std::size_t body(std::size_t row) const { return view.traits[row].body; }
  PLIANT_INLINE bool is_present(std::size_t row) const {
    return view.columns.number(OneLane{row}, shape_matching::column::present) > 0;
  }
  PLIANT_INLINE float size(std::size_t row) const {
    return std::cbrt(view.part_of(row, shape_matching::part::place).w);
  }
  PLIANT_INLINE std::int32_t grip(std::size_t row) const { return view.traits[row].grip; }
  PLIANT_INLINE float inverse_mass(std::size_t row) const { return view.traits[row].inverse_mass; }
  PLIANT_INLINE Vec3f velocity(std::size_t row) const {
    return view.part_of(row, shape_matching::part::velocity).xyz;
  }
  PLIANT_INLINE void set_velocity(std::size_t row, const Vec3f& v) const {
    view.set_part(row, shape_matching::part::velocity, v);
  }
};

/// `Particles` gives sizes over the body's typical one, and masses over `mass_unit`.
template <class Executor, class Particles>
class ParticleGuest final : public GuestMember<Executor, typename Particles::View> {
  using Base = GuestMember<Executor, typename Particles::View>;
  using Base::executor_, Base::names_, Base::guest_;
  using Points = contact::PointView<Executor>;

 public:
  ParticleGuest(Executor& executor, NameTables<Executor> names, double mass_unit,
                Guest<typename Particles::View> guest)
      : Base(executor, std::move(names), std::move(guest)), per_mass_unit_(float(1 / mass_unit)) {}

  std::size_t point_count() override { return guest_->view().rows(); }

  void show(const Points& points) override {
    const Particles own{guest_->view()};
    const Names<Executor> names = names_.view();
    const float unit = per_mass_unit_;
    executor_.for_each(point_count(), [=] PLIANT_LAMBDA(std::size_t row) {
      if (!own.is_present(row)) return points.show(row, {{}, -1, 0}, -1, {0, 0, 0}, 0);
      contact::Point point = names.point(own.view.position[row], own.body(row), true);
      point.radius *= own.size(row);
      points.show(row, point, names.grip(own.grip(row)), own.velocity(row), unit * own.inverse_mass(row));
      points.outward.store(row, {});
    });
  }

  void show_velocities(const Points& points, const contact::PointList<Executor>& listed,
                       const contact::Step<Executor>& /*step*/) override {
    const Particles own{guest_->view()};
    executor_.for_each(listed.size(), [=] PLIANT_LAMBDA(std::size_t k) {
      points.show_velocity(listed[k], own.velocity(listed[k]));
    });
  }

  void end_step(const contact::Step<Executor>& /*step*/, const Points& points,
                const contact::Touched<Executor>& touched, bool ends_frame) override {
    const Particles own{guest_->view()};
    executor_.for_each(touched.size(), [=] PLIANT_LAMBDA(std::size_t k) {
      if (const Vec4f last = points.free[touched[k]]; last.w > 0) own.set_velocity(touched[k], last.xyz);
    });
    guest_->end_step(ends_frame, [] {});
  }

 private:
  float per_mass_unit_;
};

}  // namespace pliant::coupled
