#pragma once

#include "solvers/contact/points.hpp"
#include "solvers/coupled/schedule.hpp"

namespace pliant::coupled {

/// The solver of one party, on a device. A step calls these in the order in which they stand. Only
/// `begin_step` and `end_step` may open stages of the executor. Each sees only its own part of the points.
template <class Executor>
class Member : public Participant {
 public:
  using Points = contact::PointView<Executor>;
  using Touched = contact::Touched<Executor>;
  using Step = contact::Step<Executor>;

  virtual std::size_t point_count() = 0;
  /// Changes whenever its points are numbered anew.
  virtual std::uint64_t arrangement() const { return 0; }
  virtual void show(const Points& points) = 0;

  /// Applies all forces. Returns false, with nothing changed, if the step must be shorter.
  virtual bool begin_step(const Step& step) = 0;
  /// Shows the velocities that the forces have led to: of the listed points, or of all.
  virtual void show_velocities(const Points& points, const contact::PointList<Executor>& listed,
                               const Step& step) = 0;

  // A point that moves alone has an inverse mass. For the others, these two give the parts of `trial`.

  virtual void find_mobilities(const Points& /*points*/, const Touched& /*touched*/) {}
  virtual void respond(const Points& /*points*/, const Touched& /*touched*/) {}

  /// By now a point that moves alone has its last velocity in `free`.
  virtual void end_step(const Step& step, const Points& points, const Touched& touched, bool ends_frame) = 0;
};

/// A party's bodies and grips as the whole scene numbers them.
template <class Executor>
struct Names {
  SpanOf<Executor, std::uint32_t> bodies;
  SpanOf<Executor, float> radii;
  SpanOf<Executor, std::int32_t> obstacles;

  PLIANT_INLINE contact::Point point(const Vec3d& position, std::size_t body, bool present) const {
    return {position, present ? radii[body] : -1, bodies[body]};
  }

  PLIANT_INLINE std::int32_t grip(std::int32_t own) const { return own < 0 ? -1 : obstacles[own]; }
};

template <class Executor>
class NameTables {
 public:
  /// `own_colliders` is how many obstacles come before the party's grips in its own numbering.
  NameTables(Executor& executor, const Party& party, const contact::Features& features, std::size_t colliders,
             std::size_t own_colliders) {
    std::vector<float> radii;
    for (const std::uint32_t body : party.bodies) radii.push_back(features.bodies[body].radius);
    std::vector<std::int32_t> obstacles(own_colliders, -1);
    for (const std::uint32_t grip : party.grips) obstacles.push_back(std::int32_t(colliders + grip));
    upload_all(executor, bodies_, party.bodies);
    upload_all(executor, radii_, radii);
    upload_all(executor, obstacles_, obstacles);
  }

  Names<Executor> view() const { return {bodies_.span(), radii_.span(), obstacles_.span()}; }

 private:
  BufferOf<Executor, std::uint32_t> bodies_;
  BufferOf<Executor, float> radii_;
  BufferOf<Executor, std::int32_t> obstacles_;
};

}  // namespace pliant::coupled
