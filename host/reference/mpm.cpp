#include "reference/mpm.hpp"

#include <Eigen/Geometry>
#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <stdexcept>
#include <utility>

#include "reference/material.hpp"
#include "reference/obstacles.hpp"
#include "solvers/stage_timer.hpp"

namespace pliant::reference {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;
using Index = std::array<std::int64_t, 3>;

struct Particle {
  std::size_t body;
  std::int32_t id;
  int grip;
  double mass, volume;
  Vector3d position, velocity;
  Matrix3d gradient;
  MaterialState state;
};

struct Node {
  double mass = 0;
  Vector3d momentum = Vector3d::Zero();
  Vector3d force = Vector3d::Zero();
  Vector3d velocity = Vector3d::Zero();
  int grip = -1;
  double unspent_friction = 0;  ///< N s
};

double spline(double cells) {
  const double x = std::abs(cells);
  if (x < 0.5) return 0.75 - x * x;
  return x < 1.5 ? (1.5 - x) * (1.5 - x) / 2 : 0;
}

std::array<double, 3> to_array(const Vector3d& v) { return {v.x(), v.y(), v.z()}; }

class MpmSolver final : public Solver {
 public:
  explicit MpmSolver(mpm::Model model)
      : model_(std::move(model)),
        dx_(model_.policy.cell_size),
        signal_(model_.first_signal_speed),
        impulses_(model_.colliders.size() + model_.grips.size(), Vector3d::Zero()) {
    status_.smallest_stable_step = unlimited;
    for (std::size_t b = 0; b < model_.bodies.size(); ++b) {
      const mpm::Body& body = model_.bodies[b];
      const Vector3d omega = to_eigen(body.angular_velocity);
      Matrix3d spin;
      for (int axis = 0; axis < 3; ++axis) spin.col(axis) = omega.cross(Vector3d::Unit(axis));
      for (std::size_t id = 0; id < body.positions.size(); ++id) {
        const Vector3d x = to_eigen(body.positions[id]);
        particles_.push_back({b,
                              std::int32_t(id),
                              body.grip.empty() ? -1 : body.grip[id],
                              body.material.density * body.point_volume,
                              body.point_volume,
                              x,
                              to_eigen(body.velocity) + omega.cross(x - to_eigen(body.center)),
                              spin,
                              {}});
      }
    }
    remove_strays();
  }

  void advance_towards(double until) override {
    if (particles_.empty()) {
      status_.time = until;
      return;
    }
    const StageTimer timer(seconds_["step"]);
    status_.stable_step = stable_step(model_.policy, signal_, obstacle_speed());
    status_.smallest_stable_step = std::min(status_.smallest_stable_step, status_.stable_step);
    const double count = steps_to_cover(model_.policy, status_.stable_step, until - status_.time);
    step_ = (until - status_.time) / count;
    const double signal = signal_;
    measure_signal();
    if (status_.failure != Failure::none) return;

    particles_to_grid();
    update_grid(signal);
    grid_to_particles();
    status_.time = count == 1 ? until : status_.time + step_;
    status_.steps += 1;
    status_.particle_steps += particles_.size();
    remove_strays();
  }

  SolverStatus status() const override { return status_; }

  std::vector<BodyStatistics> statistics() override {
    std::vector<BodyStatistics> all(model_.bodies.size());
    for (std::size_t b = 0; b < all.size(); ++b) {
      BodyStatistics& out = all[b];
      Vector3d moment = Vector3d::Zero(), momentum = Vector3d::Zero(), angular = Vector3d::Zero();
      Eigen::AlignedBox3d box;
      each_of(b, [&](const Particle& p) {
        out.points += 1;
        out.mass += p.mass;
        out.kinetic_energy += p.mass * p.velocity.squaredNorm() / 2;
        out.elastic_energy += p.volume * energy_density(material(p), p.state);
        moment += p.mass * p.position;
        momentum += p.mass * p.velocity;
        box.extend(p.position);
        stencil(p, [&](const Index&, double weight, const Vector3d& arm) {
          angular += weight * p.mass * (p.position + arm).cross(p.velocity + p.gradient * arm);
        });
      });
      if (out.points == 0) continue;
      out.center_of_mass = to_array(moment / out.mass);
      out.momentum = to_array(momentum);
      out.angular_momentum = to_array(angular);
      out.min = to_array(box.min());
      out.max = to_array(box.max());
    }
    return all;
  }

  BodyFrame points(std::size_t body) override {
    BodyFrame frame;
    each_of(body, [&](const Particle& p) {
      frame.positions.push_back(to_array(p.position));
      frame.velocities.push_back({float(p.velocity.x()), float(p.velocity.y()), float(p.velocity.z())});
      frame.ids.push_back(p.id);
    });
    return frame;
  }

  std::vector<float> read_array(std::size_t body, std::string_view name) override {
    std::vector<float> values;
    const auto append = [&values](const Matrix3d& m) {
      for (int k = 0; k < 9; ++k) values.push_back(float(m(k / 3, k % 3)));
    };
    each_of(body, [&](const Particle& p) {
      if (name == "velocity_gradient") return append(p.gradient);
      if (name == "displacement_gradient") return append(p.state.deformation - Matrix3d::Identity());
      if (name == "plastic_strain") return values.push_back(float(p.state.plastic_strain));
      if (name == "plastic_volume_strain") return values.push_back(float(p.state.plastic_volume));
      if (name == "damage") return values.push_back(float(p.state.damage));
      throw std::invalid_argument("MPM keeps no array named " + std::string(name));
    });
    return values;
  }

  std::vector<Vec3d> impulses() override {
    std::vector<Vec3d> result;
    result.reserve(impulses_.size());
    for (const Vector3d& impulse : impulses_) result.push_back({impulse.x(), impulse.y(), impulse.z()});
    return result;
  }

  StageSeconds stage_seconds() override { return seconds_; }

 private:
  const MaterialParameters& material(const Particle& p) const { return model_.bodies[p.body].material; }

  bool is_held(const Particle& p) const {
    return p.grip >= 0 && status_.time + step_ / 2 < model_.grips[p.grip].release;
  }

  template <class Visit>
  void each_of(std::size_t body, const Visit& visit) const {
    for (const Particle& p : particles_) {
      if (p.body == body) visit(p);
    }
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
    for (const mpm::Collider& collider : model_.colliders) {
      if (status_.time < collider.motion.until) speed = std::max(speed, collider.top_speed);
    }
    for (const mpm::Grip& grip : model_.grips) {
      if (status_.time < grip.motion.until && status_.time < grip.release)
        speed = std::max(speed, grip.top_speed);
    }
    return speed;
  }

  /// Measures the speed that sizes the step after this one.
  void measure_signal() {
    signal_ = 0;
    for (const Particle& p : particles_) {
      const bool finite = p.state.deformation.allFinite() && p.velocity.allFinite();
      const double speed = finite ? wave_speed(material(p), p.state, dx_) + p.velocity.norm() : NAN;
      if (speed <= signal_) continue;
      signal_ = speed;
      status_.fastest_body = p.body;
      if (!std::isfinite(speed)) {
        status_.failure = Failure::not_finite;
        return;
      }
    }
    if (signal_ > runaway_speed(model_)) status_.failure = Failure::runaway;
  }

  void particles_to_grid() {
    last_grid_ = std::exchange(grid_, {});
    for (const Particle& p : particles_) {
      const Matrix3d stress = kirchhoff_stress(material(p), p.state, p.gradient);
      const double nu = model_.rpic_damping;
      const Matrix3d affine = (1 - nu) * p.gradient + nu / 2 * (p.gradient - p.gradient.transpose());
      const Matrix3d inverse = inverse_inertia(p);
      stencil(p, [&](const Index& index, double weight, const Vector3d& arm) {
        Node& node = grid_[index];
        node.mass += weight * p.mass;
        node.momentum += weight * p.mass * (p.velocity + affine * arm);
        node.force -= p.volume * stress * (weight * inverse * arm);
      });
      if (is_held(p)) grid_[nearest_node(p)].grip = std::max(grid_[nearest_node(p)].grip, p.grip);
    }
  }

  void update_grid(double signal) {
    for (auto& entry : grid_) {
      Node& node = entry.second;
      if (node.mass == 0) continue;
      const Vector3d x = position_of(entry.first);
      node.velocity = std::exp(-model_.drag * step_) *
                      ((node.momentum + step_ * node.force) / node.mass + step_ * to_eigen(model_.gravity));
      const auto constrain = [&](std::size_t obstacle, const Vector3d& velocity) {
        impulses_[obstacle] += std::exp(model_.drag * step_) * node.mass * (node.velocity - velocity);
        node.velocity = velocity;
      };
      const double fade = std::exp(-step_ * signal / (mpm::friction_memory * dx_));
      double credit = std::min(fade * last_grid_[entry.first].unspent_friction / node.mass, signal);
      for (std::size_t c = 0; c < model_.colliders.size(); ++c) {
        constrain(c, collide(model_.colliders[c], status_.time, step_, mpm::contact_slack * dx_, x,
                             node.velocity, credit));
      }
      node.unspent_friction = credit * node.mass;
      if (node.grip >= 0) {
        constrain(model_.colliders.size() + node.grip,
                  frame_velocity(model_.grips[node.grip].motion, status_.time, step_, x));
      }
    }
  }

  void grid_to_particles() {
    for (Particle& p : particles_) {
      Matrix3d moment = Matrix3d::Zero();
      p.velocity.setZero();
      stencil(p, [&](const Index& index, double weight, const Vector3d& arm) {
        const Vector3d& velocity = grid_.at(index).velocity;
        p.velocity += weight * velocity;
        moment += weight * velocity * arm.transpose();
      });
      p.gradient = moment * inverse_inertia(p);
      p.position +=
          step_ * (is_held(p) ? frame_velocity(model_.grips[p.grip].motion, status_.time, step_, p.position)
                              : p.velocity);
      deform(material(p), step_, p.gradient, p.state);
    }
  }

  void remove_strays() {
    const Eigen::AlignedBox3d box(to_eigen(model_.keep_min), to_eigen(model_.keep_max));
    std::erase_if(particles_,
                  [&box](const Particle& p) { return p.position.allFinite() && !box.contains(p.position); });
  }

  mpm::Model model_;
  double dx_;
  double signal_;
  double step_ = 0;
  std::vector<Particle> particles_;
  std::map<Index, Node> grid_, last_grid_;
  std::vector<Vector3d> impulses_;
  SolverStatus status_;
  StageSeconds seconds_;
};

}  // namespace

std::unique_ptr<Solver> make_mpm_solver(mpm::Model model) {
  return std::make_unique<MpmSolver>(std::move(model));
}

}  // namespace pliant::reference
