// fem, hair and cloth. They work straight on the State that the other back ends save.

#include <Eigen/Geometry>

#include "reference/backward_euler.hpp"
#include "reference/contact.hpp"
#include "reference/elements.hpp"
#include "reference/thin_elements.hpp"
#include "solvers/structured/bodies.hpp"

namespace pliant::reference {
namespace {

using Eigen::Vector3d;

class MeshMember final : public structured::Bodies, public Member {
 public:
  explicit MeshMember(Model party) : Bodies(std::move(party)) {
    for (std::size_t b = 0; b < model_.bodies.size(); ++b) {
      for (std::size_t e = 0; e < model_.bodies[b].tets.size(); ++e)
        tets_.emplace_back(model_.bodies[b], b, e);
    }
    for (std::size_t v = 0; v < mesh_.vertex_count(); ++v)
      state_.present[v] = char(!is_stray(model_, to_eigen(state_.positions[v])));
    follow(0);
  }

  BodySet& bodies() override { return *this; }
  double longest_step() const override {
    return model_.implicit ? longest_implicit_step() : longest_explicit_step();
  }

  bool is_tangled(std::size_t body) const override {
    const Vectors at = places();
    const auto inverted = std::ranges::count_if(tets_, [&](const Tetrahedron& tet) {
      return tet.body == body && is_whole(tet) &&
             tet.elastic_deformation(corners_of(tet, at)).determinant() < 0;
    });
    return double(inverted) > structured::tangled_share * double(model_.bodies[body].tets.size());
  }

  std::vector<ContactPoint> contact_points() override {
    std::vector<ContactPoint> all;
    for (std::size_t v = 0; v < mesh_.vertex_count(); ++v) {
      all.push_back({to_eigen(state_.positions[v]),
                     pushed_.empty() ? to_eigen(state_.velocities[v]) : pushed_[v], 1 / mesh_.masses[v],
                     mesh_.vertex_bodies[v], mesh_.grips[v], state_.present[v] != 0});
    }
    return all;
  }

  bool begin_step(double end) override {
    end_ = end;
    Vectors forces;
    for (const Vec3d& force : state_.forces) forces.push_back(to_eigen(force));
    if (model_.implicit && !solve_for(forces)) return false;
    for (std::size_t v = 0; v < mesh_.vertex_count(); ++v) pushed_.push_back(pushed(v, forces[v]));
    return true;
  }

  void end_step(const Vectors& impulses, const Vectors& /*nudges*/, bool /*ends_frame*/) override {
    const Colliders colliders(model_, state_.status.time, step());
    const Vectors before = places();
    double top = 0;
    std::size_t fastest = 0, count = 0;
    for (std::size_t v = 0; v < mesh_.vertex_count(); ++v) {
      if (state_.present[v] == 0) continue;
      const Vector3d x = to_eigen(state_.positions[v]);
      const Vector3d velocity = is_held(v) ? grip_velocity(v, x) : pushed_[v] + impulses[v] / mesh_.masses[v];
      if (is_held(v)) book(mesh_.grips[v], from_eigen(mesh_.masses[v] / decay() * (pushed_[v] - velocity)));
      const Vector3d moved = is_held(v) ? x + step() * velocity : colliders.guard(x, x + step() * velocity);
      state_.positions[v] = from_eigen(moved);
      state_.velocities[v] = from_eigen(velocity);
      state_.present[v] = char(!is_stray(model_, moved));
      count += 1;
      if (velocity.norm() <= top) continue;
      top = velocity.norm();
      fastest = mesh_.vertex_bodies[v];
    }
    pushed_.clear();
    turn_frames(before);
    follow(step());
    count_step(end_, count, top, fastest);
  }

 private:
  double longest_implicit_step() const { return structured::longest_implicit_step(model_); }
  double step() const { return end_ - state_.status.time; }
  double decay() const { return std::exp(-model_.drag * step()); }

  bool is_held(std::size_t v) const {
    return mesh_.grips[v] >= 0 && state_.status.time + step() / 2 < model_.grips[mesh_.grips[v]].release;
  }

  Vector3d grip_velocity(std::size_t v, const Vector3d& place) const {
    return frame_velocity(model_.grips[mesh_.grips[v]].motion, state_.status.time, step(), place);
  }

  Vector3d pushed(std::size_t v, const Vector3d& force) const {
    const Vector3d wind = to_eigen(model_.wind),
                   acceleration = force / mesh_.masses[v] + to_eigen(model_.gravity);
    return wind + decay() * (to_eigen(state_.velocities[v]) + step() * acceleration - wind);
  }

  /// Where the elements see the vertices.
  Vectors places() const {
    Vectors all;
    for (std::size_t v = 0; v < mesh_.vertex_count(); ++v)
      all.emplace_back(to_eigen(state_.positions[v]) +
                       mesh_.bodies[mesh_.vertex_bodies[v]].lead * to_eigen(state_.velocities[v]));
    return all;
  }

  std::size_t vertex_of(const Tetrahedron& tet, int corner) const {
    return mesh_.first_vertices[tet.body] + tet.vertices[corner];
  }

  bool is_whole(const Tetrahedron& tet) const {
    return std::ranges::all_of(std::array{0, 1, 2, 3},
                               [&](int k) { return state_.present[vertex_of(tet, k)] != 0; });
  }

  Corners corners_of(const Tetrahedron& tet, const Vectors& at) const {
    return {at[vertex_of(tet, 0)], at[vertex_of(tet, 1)], at[vertex_of(tet, 2)], at[vertex_of(tet, 3)]};
  }

  Vectors tet_forces(const Vectors& at, double duration, bool remembers) {
    Vectors forces(at.size(), Vector3d::Zero());
    for (std::size_t e = 0; e < tets_.size(); ++e) {
      Tetrahedron& tet = tets_[e];
      double* past = &state_.history[structured::tet_history * e];
      tet.plastic_offset = Eigen::Map<Eigen::Matrix3d>(past);
      tet.history = {Eigen::Matrix3d::Identity(), past[9], past[10], past[11]};
      if (!is_whole(tet)) continue;
      const Tetrahedron::Response response =
          tet.respond(model_.bodies[tet.body].material, corners_of(tet, at), duration, 1,
                      mesh_.bodies[tet.body].crushed_stress());
      for (int k = 0; k < 4; ++k) forces[vertex_of(tet, k)] += response.forces[k];
      if (!remembers) continue;
      Eigen::Map<Eigen::Matrix3d>{past} = response.plastic_inverse - Eigen::Matrix3d::Identity();
      past[9] = response.state.plastic_strain;
      past[10] = response.state.plastic_volume;
    }
    return forces;
  }

  Vectors directors() const {
    Vectors all;
    for (std::size_t s = 0; s < mesh_.segments.size(); ++s)
      all.emplace_back(&state_.history[structured::segment_history * s]);
    return all;
  }

  void turn_frames(const Vectors& before) {
    const Vectors after = places();
    for (std::size_t s = 0; s < mesh_.segments.size(); ++s) {
      const auto& [ends, body, rest] = mesh_.segments[s];
      const Vector3d from = (before[ends[1]] - before[ends[0]]).normalized(),
                     to = (after[ends[1]] - after[ends[0]]).normalized();
      Eigen::Map<Eigen::Vector4d> past(&state_.history[structured::segment_history * s]);
      double spin = decay() * (past.w() + step() * rest.inverse_inertia * torques_[s]);
      if (is_held(ends[0]) && mesh_.grips[ends[0]] == mesh_.grips[ends[1]]) {
        const Vector3d across = from.unitOrthogonal(), third = from.cross(across),
                       still = grip_velocity(ends[0], before[ends[0]]);
        spin = past.w() = (third.dot(grip_velocity(ends[0], before[ends[0]] + across) - still) -
                           across.dot(grip_velocity(ends[0], before[ends[0]] + third) - still)) /
                          2;
      }
      const double angle = step() * spin + mesh_.bodies[body].lead * (spin - past.w());
      const Vector3d director = Eigen::AngleAxisd(2 * std::atan(angle / 2), to) *
                                (Eigen::Quaterniond::FromTwoVectors(from, to) * past.head<3>());
      past << (director - director.dot(to) * to).normalized(), spin;
    }
  }

  void follow(double duration) {
    const Vectors at = places(), solid = tet_forces(at, duration, duration > 0),
                  sheet = sheet_forces(model_, mesh_, at, state_.present);
    const RodLoads rods = rod_loads(mesh_, at, directors(), state_.present);
    for (std::size_t v = 0; v < at.size(); ++v)
      state_.forces[v] = from_eigen(solid[v] + sheet[v] + rods.forces[v]);
    torques_ = rods.torques;
    state_.rate = structured::Reading(mesh_, state_).rate;
  }

  void restore() override { torques_ = rod_loads(mesh_, places(), directors(), state_.present).torques; }

  /// The forces at the end of the step, for the velocities that they lead to.
  bool solve_for(Vectors& forces) {
    using Field = ImplicitStep::Field;
    const auto count = Eigen::Index(mesh_.vertex_count());
    ImplicitStep problem{Eigen::Map<const Eigen::VectorXd>(mesh_.masses.data(), count), Field(3, count)};
    for (Eigen::Index v = 0; v < count; ++v) problem.unforced.col(v) = pushed(v, Vector3d::Zero());
    problem.kicks = [&](const Field& velocities) {
      Vectors at = places();
      for (Eigen::Index v = 0; v < count; ++v) at[v] += step() * velocities.col(v);
      forces = tet_forces(at, step(), false);
      Field kicks(3, count);
      for (Eigen::Index v = 0; v < count; ++v) kicks.col(v) = pushed(v, forces[v]) - problem.unforced.col(v);
      return kicks;
    };
    problem.constrain = [&](Field velocities, double /*heavier*/) {
      for (Eigen::Index v = 0; v < count; ++v) {
        if (is_held(v)) velocities.col(v) = grip_velocity(v, to_eigen(state_.positions[v]));
      }
      return velocities;
    };
    problem.least_speed = 1e-11 * model_.first_signal_speed;
    const std::optional<Field> solution = problem.solve();
    if (solution) problem.kicks(*solution);
    return solution.has_value();
  }

  std::vector<Tetrahedron> tets_;
  std::vector<double> torques_;
  Vectors pushed_;  ///< between the halves of a step, the velocities after its forces
  double end_ = 0;
};

}  // namespace

std::unique_ptr<Member> make_mesh_member(Model model) {
  return std::make_unique<MeshMember>(std::move(model));
}

}  // namespace pliant::reference
