#include "reference/solvers.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <set>

#include <utility>

#include "reference/backward_euler.hpp"
#include "reference/contact.hpp"
#include "reference/lagrangian.hpp"
#include "reference/member.hpp"
#include "reference/readout.hpp"
#include "reference/trial_forces.hpp"
#include "solvers/stage_timer.hpp"

namespace pliant::reference {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

/// What a node knows of the colliders, on both its sides.
struct Surroundings {
  std::optional<Colliders::Sighting> sighting;
  std::map<std::size_t, double> gaps;  ///< by slot, in cells
  int grip = -1;
};

double spline(double cells) {
  const double x = std::abs(cells);
  if (x < 0.5) return 0.75 - x * x;
  return x < 1.5 ? (1.5 - x) * (1.5 - x) / 2 : 0;
}

class MpmSolver final : public Solver, public Member {
 public:
  explicit MpmSolver(Model model) : model_(std::move(model)), dx_(model_.policy.cell_size) {
    state_.signal = model_.first_signal_speed;
    state_.impulses.assign(model_.colliders.size() + model_.grips.size(), Vector3d::Zero());
    state_.next_ids.resize(model_.bodies.size());
    state_.status.smallest_stable_step = unlimited;
    for (std::size_t b = 0; b < model_.bodies.size(); ++b) {
      const Body& body = model_.bodies[b];
      add_points(b, body.positions);
      for (std::size_t e = 0; e < body.tets.size(); ++e) state_.elements.emplace_back(body, b, e);
      state_.next_ids[b] += body.tets.size();
      state_.turns.emplace_back(body.is_meshed() ? body.positions.size() : 0, Eigen::Quaterniond::Identity());
    }
    meshes().follow(0);
  }

  void move_collider(const ColliderMove& move) override { model_.take(move); }

  void add_points(std::size_t b, const std::vector<Vec3d>& positions) override {
    const Body& body = model_.bodies[b];
    const Vector3d omega = to_eigen(body.angular_velocity);
    Matrix3d spin;
    for (int axis = 0; axis < 3; ++axis) spin.col(axis) = omega.cross(Vector3d::Unit(axis));
    for (const Vec3d& position : positions) {
      const Vector3d x = to_eigen(position);
      const auto id = std::int32_t(state_.next_ids[b]++);
      state_.particles.push_back({b,
                                  id,
                                  body.grip.empty() ? -1 : body.grip[id],
                                  body.material.density * body.point_volume,
                                  body.point_volume,
                                  x,
                                  to_eigen(body.velocity) + omega.cross(x - to_eigen(body.center)),
                                  spin,
                                  {},
                                  {}});
    }
    state_.signal = std::max(state_.signal, model_.first_signal_speed);
    state_.pace.expect_speed(model_.first_point_speed);
    remove_strays();
  }

  void advance_towards(double until) override {
    if (state_.particles.empty()) {
      state_.status.time = until;
      return;
    }
    const StageTimer timer(seconds_["step"]);
    if (!model_.implicit) {
      try_step(until, stable_step(model_.policy, state_.signal, obstacle_speed()));
      return;
    }
    for (const MpmState before = state_;;) {
      const double signal = std::max(before.signal, model_.first_signal_speed);
      if (try_step(until, state_.pace.step(model_, signal, obstacle_speed()))) return;
      const mpm::Pace pace = state_.pace;
      state_ = before;
      state_.pace = pace;
      if (state_.pace.reject(model_, step_, before.signal)) continue;
      state_.status.failure = Failure::unsolved;
      return;
    }
  }

  void exchange_state(Archive& archive) override {
    exchange_mpm_state(archive, model_, state_);
    meshes().weigh();
  }

  SolverStatus status() const override {
    SolverStatus status = state_.status;
    status.retries = state_.pace.retries();
    return status;
  }

  std::vector<BodyStatistics> statistics() override {
    std::vector<BodyStatistics> all(model_.bodies.size());
    for (std::size_t b = 0; b < all.size(); ++b) {
      Totals totals;
      each_of(b, [&](const Particle& p) {
        Vector3d angular = Vector3d::Zero();
        stencil(p, [&](const Index&, double weight, const Vector3d& arm) {
          angular += weight * p.mass * (p.position + arm).cross(p.velocity + p.gradient * arm);
        });
        totals.add(p.mass, p.position, p.velocity, angular,
                   is_vertex(model_, p) ? 0 : p.volume * energy_density(material(p), p.state));
      });
      all[b] = totals.statistics();
      all[b].elastic_energy += meshes().elastic_energy(b);
    }
    return all;
  }

  BodyFrame points(std::size_t body) override {
    BodyFrame frame;
    each_of(body, [&](const Particle& p) { add_point(frame, p.position, p.velocity, p.id); });
    return frame;
  }

  std::vector<float> read_array(std::size_t body, std::string_view name) override {
    std::vector<float> values;
    meshes().describe();
    each_of(body, [&](const Particle& p) {
      if (name == "mass_share") return values.push_back(float(p.volume / model_.bodies[body].point_volume));
      add_value(values, name, p.gradient, p.state);
    });
    return values;
  }

  std::vector<Vec3d> impulses() override {
    std::vector<Vec3d> result;
    result.reserve(state_.impulses.size());
    for (const Vector3d& impulse : state_.impulses) result.push_back({impulse.x(), impulse.y(), impulse.z()});
    return result;
  }

  StageSeconds stage_seconds() override { return seconds_; }

  BodySet& bodies() override { return *this; }

  double longest_step() const override {
    return state_.particles.empty() ? unlimited : stable_step(model_.policy, state_.signal, obstacle_speed());
  }

  std::vector<ContactPoint> contact_points() override {
    std::vector<ContactPoint> all;
    for (const Particle& p : state_.particles) {
      all.push_back({p.position, is_midway_ ? Vector3d::Zero() : p.velocity, 0, p.body, p.grip});
      if (!is_midway_) continue;
      double mass = 0;
      on_nodes(p, [&](const Side&, const Node& node, double weight, const Vector3d& arm) {
        all.back().velocity += weight * node.velocity;
        all.back().outward -= weight * node.mass * dx_ * inverse_inertia(p) * arm;
        mass += weight * node.mass;
      });
      all.back().outward /= mass;
      all.back().fullness = mass / (material(p).density * std::pow(dx_, 3));
    }
    return all;
  }

  bool begin_step(double end) override {
    step_end_ = end;
    is_midway_ =
        !state_.particles.empty() && begin(end, longest_step()) && state_.status.failure == Failure::none;
    return true;
  }

  Vectors respond(const Vectors& impulses) override {
    std::map<Side, Vector3d> changes = node_changes(impulses);
    Vectors result;
    for (const Particle& p : state_.particles) {
      result.emplace_back(Vector3d::Zero());
      on_nodes(p, [&](const Side& side, const Node&, double weight, const Vector3d&) {
        if (changes.contains(side)) result.back() += weight * changes[side];
      });
    }
    return result;
  }

  std::vector<double> mobilities(const std::vector<double>& loads) override {
    Vectors impulses;
    for (const double load : loads) impulses.emplace_back(load, 0, 0);
    std::vector<double> result;
    for (const Vector3d& change : respond(impulses)) result.push_back(change.x());
    return result;
  }

  void end_step(const Vectors& impulses, const Vectors& nudges, bool /*ends_frame*/) override {
    if (state_.particles.empty()) state_.status.time = step_end_;
    if (!std::exchange(is_midway_, false)) return;
    for (const auto& [side, change] : node_changes(impulses)) state_.grid.at(side).velocity += change;
    end(nudges);
  }

 private:
  template <class Visit>
  void on_nodes(const Particle& p, const Visit& visit) const {
    stencil(p, [&](const Index& index, double weight, const Vector3d& arm) {
      const Side side{index, p.far_nodes.contains(index)};
      if (weight > 0) visit(side, state_.grid.at(side), weight, arm);
    });
  }

  std::map<Side, Vector3d> node_changes(const Vectors& impulses) const {
    std::map<Side, Vector3d> changes;
    for (std::size_t i = 0; i < impulses.size(); ++i) {
      if (impulses[i].isZero(0)) continue;
      on_nodes(state_.particles[i], [&](const Side& side, const Node& node, double weight, const Vector3d&) {
        changes.try_emplace(side, Vector3d::Zero()).first->second += weight * impulses[i] / node.mass;
      });
    }
    return changes;
  }

  /// Returns false, with the state spoilt, if an implicit step must be taken again.
  bool try_step(double until, double stable) {
    if (!begin(until, stable)) return false;
    if (state_.status.failure == Failure::none) end({});
    return true;
  }

  bool begin(double until, double stable) {
    SolverStatus& status = state_.status;
    status.stable_step = stable;
    status.smallest_stable_step = std::min(status.smallest_stable_step, stable);
    const double count = steps_to_cover(model_.policy, stable, until - status.time);
    step_ = (until - status.time) / count;
    step_end_ = count == 1 ? until : status.time + step_;
    const Colliders colliders(model_, status.time, step_);
    const double signal = state_.signal;
    meshes().load();
    const double vertex_signal = measure_signal(true);
    touch_colliders(colliders);
    state_.signal = std::max(vertex_signal, measure_signal(false));
    if (status.failure != Failure::none) return true;

    particles_to_grid(signal);
    if (!model_.implicit) {
      apply_forces();
    } else if (!solve_for_forces(colliders)) {
      return false;
    }
    update_grid(colliders);
    return true;
  }

  void end(const Vectors& nudges) {
    SolverStatus& status = state_.status;
    grid_to_particles({model_, status.time, step_});
    for (std::size_t i = 0; i < nudges.size(); ++i) state_.particles[i].position += nudges[i];
    status.time = step_end_;
    status.steps += 1;
    status.particle_steps += state_.particles.size();
    remove_strays();
    if (!meshes().follow(step_)) return;
    state_.signal = std::max(state_.signal, model_.first_signal_speed);
    remove_strays();
  }

  Meshes meshes() { return {model_, state_}; }

  const MaterialParameters& material(const Particle& p) const { return model_.bodies[p.body].material; }

  bool is_held(const Particle& p) const { return reference::is_held(model_, p, state_.status.time, step_); }

  template <class Visit>
  void each_of(std::size_t body, const Visit& visit) const {
    std::map<std::int32_t, const Particle*> by_id;
    for (const Particle& p : state_.particles) {
      if (p.body == body) by_id[p.id] = &p;
    }
    for (const auto& [id, p] : by_id) visit(*p);
  }

  Vector3d position_of(const Index& node) const {
    return dx_ * Vector3d(double(node[0]), double(node[1]), double(node[2]));
  }

  Index nearest_node(const Particle& p) const {
    const Vector3d cells = (p.position / dx_).array() + 0.5;
    return {std::int64_t(std::floor(cells.x())), std::int64_t(std::floor(cells.y())),
            std::int64_t(std::floor(cells.z()))};
  }

  /// Calls visit(node, weight, node - particle) for the 27 nodes around a particle.
  template <class Visit>
  void stencil(const Particle& p, const Visit& visit) const {
    const Index middle = nearest_node(p);
    for (int k = 0; k < 27; ++k) {
      const Index node{middle[0] + k / 9 - 1, middle[1] + k / 3 % 3 - 1, middle[2] + k % 3 - 1};
      const Vector3d arm = position_of(node) - p.position;
      visit(node, spline(arm.x() / dx_) * spline(arm.y() / dx_) * spline(arm.z() / dx_), arm);
    }
  }

  /// APIC's D = Σ w arm armᵀ, summed and not assumed.
  Matrix3d inverse_inertia(const Particle& p) const {
    Matrix3d inertia = Matrix3d::Zero();
    stencil(p, [&](const Index&, double weight, const Vector3d& arm) {
      inertia += weight * arm * arm.transpose();
    });
    return inertia.inverse();
  }

  double obstacle_speed() const {
    double speed = 0;
    for (const Collider& collider : model_.colliders) {
      if (state_.status.time < collider.stop_time()) speed = std::max(speed, collider.top_speed);
    }
    for (const Grip& grip : model_.grips) {
      if (state_.status.time < grip.motion.until && state_.status.time < grip.release)
        speed = std::max(speed, grip.top_speed);
    }
    return speed;
  }

  /// The speed that sizes the step after this one, among the vertices or among the other particles.
  double measure_signal(bool of_vertices) {
    double signal = 0;
    for (const Particle& p : state_.particles) {
      if (is_vertex(model_, p) != of_vertices) continue;
      const bool finite = p.state.deformation.allFinite() && p.velocity.allFinite();
      const double speed = !finite       ? NAN
                           : of_vertices ? dx_ / 2 * std::sqrt(p.stiffness / p.mass) + p.velocity.norm()
                                         : wave_speed(material(p), p.state, dx_) + p.velocity.norm();
      if (speed <= signal) continue;
      signal = speed;
      state_.status.fastest_body = p.body;
      if (!std::isfinite(speed)) {
        state_.status.failure = Failure::not_finite;
        return signal;
      }
    }
    if (signal > runaway_speed(model_)) state_.status.failure = Failure::runaway;
    return signal;
  }

  Surroundings& surroundings(const Colliders& colliders, const Index& node) {
    const auto [entry, is_new] = surroundings_.try_emplace(node);
    if (is_new)
      entry->second.sighting = colliders.nearest_thin(colliders.eye(position_of(node)), mpm::sighting_reach);
    return entry->second;
  }

  /// Notes gaps and pins, stops particles that are about to pass a surface, and finds the nodes beyond thin
  /// ones.
  void touch_colliders(const Colliders& colliders) {
    surroundings_.clear();
    for (Particle& p : state_.particles) {
      if (!p.position.allFinite()) continue;
      if (is_held(p)) {
        int& grip = surroundings(colliders, nearest_node(p)).grip;
        grip = std::max(grip, p.grip);
      }
      for (std::size_t c = 0; c < model_.colliders.size(); ++c) {
        const Surface surface = colliders.surface(c, p.position);
        const double gap =
            std::max(surface.distance / dx_ - mpm::touch_radius(model_.bodies[p.body], dx_), 0.0);
        if (gap >= mpm::widest_gap) continue;
        stencil(p, [&](const Index& node, double, const Vector3d&) {
          double& least =
              surroundings(colliders, node).gaps.try_emplace(c % mpm::most_gap_slots, gap).first->second;
          least = std::min(least, gap);
        });
        const double room = std::max(surface.distance - (colliders.is_thin(c) ? thin_skin * dx_ : 0), 0.0);
        double credit = 0;
        const Vector3d stopped = collide(Contact::separate, model_.colliders[c].friction, surface,
                                         room / step_, p.velocity, credit);
        state_.impulses[c] += p.mass * (p.velocity - stopped);
        p.velocity = stopped;
      }
      p.far_nodes.clear();
      const auto own = colliders.nearest_thin(p.position, mpm::sighting_reach);
      stencil(p, [&](const Index& node, double, const Vector3d&) {
        const auto& seen = surroundings(colliders, node).sighting;
        if (own && seen && colliders.parts(p.position, *own, position_of(node), *seen))
          p.far_nodes.insert(node);
      });
    }
  }

  Vector3d collide_node(const Colliders& colliders, std::size_t c, const Side& side, const Vector3d& velocity,
                        double& credit) const {
    const Collider& collider = model_.colliders[c];
    const Surroundings& around = surroundings_.at(side.first);
    const auto gap = around.gaps.find(c % mpm::most_gap_slots);
    if (gap == around.gaps.end()) return velocity;
    const bool by_sight = collider.mesh || collider.level_set || (side.second && colliders.is_thin(c));
    if (by_sight && !(around.sighting && around.sighting->collider == c)) return velocity;
    Surface surface = by_sight && around.sighting ? around.sighting->surface
                                                  : colliders.surface(c, position_of(side.first));
    if (by_sight && side.second) {
      surface.normal = -surface.normal;
    } else if (surface.distance > mpm::node_reach * dx_) {
      return velocity;
    }
    return collide(gap->second < holding_gap ? collider.contact : Contact::separate, collider.friction,
                   surface, gap->second * dx_ / step_, velocity, credit);
  }

  /// Gives each node its velocity without stress, and the friction that it has left.
  void particles_to_grid(double signal) {
    std::map<Side, Node> last_grid = std::exchange(state_.grid, {});
    for (const Particle& p : state_.particles) {
      const double nu = model_.rpic_damping;
      const Matrix3d affine = (1 - nu) * p.gradient + nu / 2 * (p.gradient - p.gradient.transpose());
      stencil(p, [&](const Index& index, double weight, const Vector3d& arm) {
        Node& node = state_.grid[{index, p.far_nodes.contains(index)}];
        node.mass += weight * p.mass;
        node.momentum += weight * p.mass * (p.velocity + affine * arm);
      });
    }
    const Vector3d wind = to_eigen(model_.wind);
    const double fade = std::exp(-step_ * signal / (friction_memory * dx_));
    for (auto& [side, node] : state_.grid) {
      if (node.mass == 0) continue;
      node.velocity = wind + decay() * (node.momentum / node.mass + step_ * to_eigen(model_.gravity) - wind);
      node.unspent_friction = std::min(fade * last_grid[side].unspent_friction, signal * node.mass);
    }
  }

  double decay() const { return std::exp(-model_.drag * step_); }

  Vector3d grip_velocity(int grip, const Vector3d& place) const {
    return frame_velocity(model_.grips[grip].motion, state_.status.time, step_, place);
  }

  /// The force on a held vertex goes to its grip. Returns what is left for the grid.
  Vector3d pass_on(const Particle& p, const Vector3d& force) {
    if (!is_held(p)) return force;
    state_.impulses[model_.colliders.size() + p.grip] += step_ * force;
    return Vector3d::Zero();
  }

  void apply_forces() {
    for (const Particle& p : state_.particles) {
      const Matrix3d stress =
          is_vertex(model_, p) ? Matrix3d::Zero() : kirchhoff_stress(material(p), p.state, p.gradient);
      const Matrix3d inverse = inverse_inertia(p);
      const Vector3d force = pass_on(p, p.force);
      stencil(p, [&](const Index& index, double weight, const Vector3d& arm) {
        Node& node = state_.grid.at({index, p.far_nodes.contains(index)});
        if (node.mass > 0)
          node.velocity += decay() * step_ * weight * (force - p.volume * stress * inverse * arm) / node.mass;
      });
    }
  }

  /// Adds the forces at the end of the step, for the velocities that they lead to.
  bool solve_for_forces(const Colliders& colliders) {
    using Field = ImplicitStep::Field;
    std::vector<std::pair<const Side, Node>*> nodes;
    std::map<Side, Eigen::Index> numbers;
    for (auto& entry : state_.grid) {
      if (entry.second.mass == 0) continue;
      numbers[entry.first] = Eigen::Index(nodes.size());
      nodes.push_back(&entry);
    }
    std::vector<std::vector<Reach>> reaches;
    for (const Particle& p : state_.particles) {
      const Matrix3d inverse = inverse_inertia(p);
      reaches.emplace_back();
      stencil(p, [&](const Index& index, double weight, const Vector3d& arm) {
        if (weight > 0)
          reaches.back().push_back(
              {numbers.at({index, p.far_nodes.contains(index)}), weight, weight * inverse * arm});
      });
    }

    const auto count = Eigen::Index(nodes.size());
    ImplicitStep problem{Eigen::VectorXd(count), Field(3, count)};
    for (Eigen::Index n = 0; n < count; ++n) {
      problem.masses[n] = nodes[n]->second.mass;
      problem.unforced.col(n) = nodes[n]->second.velocity;
    }
    const Meshes all = meshes();
    Trial last;
    problem.kicks = [&](const Field& velocities) -> Field {
      last = try_velocities(model_, state_, all, reaches, velocities, step_);
      return decay() * step_ * last.node_forces * problem.masses.cwiseInverse().asDiagonal();
    };
    problem.constrain = [&](Field velocities, double heavier) {
      for (Eigen::Index n = 0; n < count; ++n) {
        double credit = nodes[n]->second.unspent_friction / (heavier * problem.masses[n]);
        velocities.col(n) = constrain(colliders, nodes[n]->first, velocities.col(n), credit, 0);
      }
      return velocities;
    };
    problem.least_speed = 1e-11 * state_.signal;
    const std::optional<Field> solution = problem.solve();
    if (!solution) return false;
    const Field kicks = problem.kicks(*solution);
    if (last.top_speed * step_ > mpm::longest_implicit_travel * dx_) return false;
    for (Eigen::Index n = 0; n < count; ++n) {
      nodes[n]->second.velocity += kicks.col(n);
      nodes[n]->second.solved_velocity = solution->col(n);
    }
    for (std::size_t i = 0; i < state_.particles.size(); ++i)
      pass_on(state_.particles[i], last.vertex_forces[i]);
    state_.pace.accept(last.top_speed);
    return true;
  }

  /// What colliders and grips make of a node's velocity. They get the impulses of a node of this mass.
  Vector3d constrain(const Colliders& colliders, const Side& side, Vector3d velocity, double& credit,
                     double mass) {
    const auto change = [&](std::size_t obstacle, const Vector3d& next) {
      if (mass > 0) state_.impulses[obstacle] += mass / decay() * (velocity - next);
      velocity = next;
    };
    for (std::size_t c = 0; c < model_.colliders.size(); ++c)
      change(c, collide_node(colliders, c, side, velocity, credit));
    if (const int grip = surroundings_.at(side.first).grip; grip >= 0)
      change(model_.colliders.size() + grip, grip_velocity(grip, position_of(side.first)));
    return velocity;
  }

  void update_grid(const Colliders& colliders) {
    for (auto& [side, node] : state_.grid) {
      if (node.mass == 0) continue;
      double credit = node.unspent_friction / node.mass;
      node.velocity = constrain(colliders, side, node.velocity, credit, node.mass);
      node.unspent_friction = credit * node.mass;
      if (model_.implicit) node.velocity = node.solved_velocity;
    }
  }

  void grid_to_particles(const Colliders& colliders) {
    for (Particle& p : state_.particles) {
      Matrix3d moment = Matrix3d::Zero();
      p.velocity.setZero();
      stencil(p, [&](const Index& index, double weight, const Vector3d& arm) {
        const Vector3d& velocity = state_.grid.at({index, p.far_nodes.contains(index)}).velocity;
        p.velocity += weight * velocity;
        moment += weight * velocity * arm.transpose();
      });
      p.gradient = moment * inverse_inertia(p);
      p.position = is_held(p) ? Vector3d(p.position + step_ * grip_velocity(p.grip, p.position))
                              : colliders.guard(p.position, p.position + step_ * p.velocity);
      if (!is_vertex(model_, p)) {
        deform(material(p), step_, p.gradient, p.state);
        continue;
      }
      const Matrix3d spin = step_ / 4 * (p.gradient - p.gradient.transpose());
      Eigen::Quaterniond& turn = state_.turns[p.body][p.id];
      turn = (Eigen::Quaterniond(1, spin(2, 1), spin(0, 2), spin(1, 0)) * turn).normalized();
    }
  }

  void remove_strays() {
    std::erase_if(state_.particles, [this](const Particle& p) { return is_stray(model_, p.position); });
  }

  Model model_;
  double dx_;
  MpmState state_;
  double step_ = 0, step_end_ = 0;
  bool is_midway_ = false;  ///< between the halves of a step
  std::map<Index, Surroundings> surroundings_;
  StageSeconds seconds_;
};

}  // namespace

std::unique_ptr<Solver> make_mpm_solver(Model model) { return std::make_unique<MpmSolver>(std::move(model)); }

std::unique_ptr<Member> make_mpm_member(Model model) { return std::make_unique<MpmSolver>(std::move(model)); }

}  // namespace pliant::reference
