#pragma once

// Hands out frames and statistics from what a back end has brought to the host.

#include <stdexcept>
#include <utility>

#include "solvers/shape_matching/snapshot.hpp"
#include "solvers/totals.hpp"

namespace pliant::shape_matching {

struct ParticleReading {
  bool present;
  Vec3d position, velocity, spin;
  Quaternion<double> orientation;
  Mat3d elastic, plastic;
  double plastic_strain;
  double energy;  ///< of its group, J
};

/// What every back end's solver has in common.
class SolverBase : public Solver {
 public:
  explicit SolverBase(Model model) : model_(std::move(model)), groups_(model_) {}

  void add_points(std::size_t /*body*/, const std::vector<Vec3d>& /*positions*/) final {
    throw std::invalid_argument("shape matching takes no poured points");
  }

  SolverStatus status() const final { return progress_.status; }
  std::vector<Vec3d> impulses() final { return progress_.impulses; }

  std::vector<BodyStatistics> statistics() final {
    std::vector<BodyStatistics> all(model_.bodies.size());
    for (std::size_t b = 0; b < all.size(); ++b) {
      const Body& body = model_.bodies[b];
      Totals totals;
      each_of(b, [&](std::uint32_t number, const ParticleReading& p) {
        const std::uint32_t id = groups_.id_of(number);
        const double mass = body.material.density * body.volume_of(id);
        const double inertia = 2 * mass * body.oriented.ellipsoids[id].moment;
        totals.add(mass, p.position, p.velocity, p.energy);
        totals.add_spin(inertia, p.spin);
      });
      all[b] = totals.statistics();
    }
    return all;
  }

  BodyFrame points(std::size_t body) final {
    BodyFrame frame;
    const std::uint32_t first = groups_.first_numbers[body];
    std::vector<std::uint32_t> places(groups_.first_numbers[body + 1] - first);
    each_of(body, [&](std::uint32_t number, const ParticleReading& p) {
      places[number - first] = std::uint32_t(frame.ids.size());
      frame.positions.push_back({p.position.x, p.position.y, p.position.z});
      frame.velocities.push_back({float(p.velocity.x), float(p.velocity.y), float(p.velocity.z)});
      frame.ids.push_back(std::int32_t(number - first));
    });
    each_of(body, [&](std::uint32_t number, const ParticleReading&) {
      for_each_link(number, [&](std::uint32_t other) {
        if (other > number) frame.edges.push_back({places[number - first], places[other - first]});
      });
    });
    return frame;
  }

  std::vector<float> read_array(std::size_t body, std::string_view name) final {
    std::vector<float> values;
    const auto read = [&](const auto& value_of) {
      each_of(body,
              [&](std::uint32_t number, const ParticleReading& p) { append(values, value_of(number, p)); });
      return values;
    };
    if (name == "orientation") return read([](auto, auto& p) { return p.orientation; });
    if (name == "angular_velocity") return read([](auto, auto& p) { return p.spin; });
    if (name == "transform") return read([](auto, auto& p) { return p.elastic * p.plastic; });
    if (name == "ellipsoid") return read([this](auto i, auto& p) { return ellipsoid(i, p); });
    if (name == "displacement_gradient")
      return read([](auto, auto& p) { return p.elastic - identity<double>(); });
    if (name == "velocity_gradient") return read([this](auto i, auto& p) { return velocity_gradient(i, p); });
    if (name == "plastic_deformation") return read([](auto, auto& p) { return p.plastic; });
    if (name == "plastic_strain") return read([](auto, auto& p) { return p.plastic_strain; });
    if (name == "plastic_volume_strain")
      return read([](auto, auto& p) { return std::log(determinant(p.plastic)); });
    if (name == "damage") return read([this](auto i, auto&) { return broken_share(i); });
    throw std::invalid_argument("shape matching keeps no array named " + std::string(name));
  }

 protected:
  // Both are in the order of Groups.
  virtual void read_particles(std::vector<ParticleReading>& particles) = 0;
  virtual void read_links(std::vector<std::uint8_t>& by_member) = 0;

  // To be called whenever they change.
  void forget_particles() { has_particles_ = false; }
  void forget_links() { has_links_ = false; }

  /// Takes the top speed after a step. If the run has failed, the status names the fastest body.
  void note_speed(double speed) {
    if (progress_.note_speed(model_, speed)) return;
    double top = 0;
    for (std::size_t body = 0; body < model_.bodies.size(); ++body) {
      each_of(body, [&](std::uint32_t, const ParticleReading& p) {
        if (length(p.velocity) <= top) return;
        top = std::isfinite(length(p.velocity)) ? length(p.velocity) : unlimited;
        progress_.status.fastest_body = body;
      });
    }
  }

  const Model model_;
  const Groups groups_;
  Progress progress_;

 private:
  static void append(std::vector<float>& values, double value) { values.push_back(float(value)); }

  static void append(std::vector<float>& values, const Vec3d& value) {
    for (int axis = 0; axis < 3; ++axis) append(values, value[axis]);
  }

  static void append(std::vector<float>& values, const Mat3d& value) {
    for (int k = 0; k < 9; ++k) append(values, value(k / 3, k % 3));
  }

  static void append(std::vector<float>& values, const Quaternion<double>& value) {
    append(values, value.vector);
    append(values, value.scalar);
  }

  template <class Visit>
  void each_of(std::size_t body, const Visit& visit) {
    particles_.resize(groups_.size());
    if (!std::exchange(has_particles_, true)) read_particles(particles_);
    for (std::uint32_t i = groups_.first_numbers[body]; i < groups_.first_numbers[body + 1]; ++i) {
      if (particles_[i].present) visit(i, particles_[i]);
    }
  }

  template <class Visit>
  void for_each_link(std::uint32_t number, const Visit& visit) {
    if (!std::exchange(has_links_, true)) read_links(links_);
    for (std::uint32_t at = groups_.starts[number]; at + 1 < groups_.starts[number + 1]; ++at) {
      if (links_[at] != 0) visit(groups_.members[at]);
    }
  }

  const Ellipsoid& rest_ellipsoid(std::uint32_t number) const {
    return model_.bodies[groups_.bodies[number]].oriented.ellipsoids[groups_.id_of(number)];
  }

  Mat3d ellipsoid(std::uint32_t number, const ParticleReading& p) const {
    const Ellipsoid& rest = rest_ellipsoid(number);
    return matrix_of(p.orientation) * p.plastic * scaled_columns(rest.axes, rest.radii);
  }

  double broken_share(std::uint32_t number) {
    const auto links = double(groups_.members_of(number).size() - 1);
    double broken = links;
    for_each_link(number, [&broken](std::uint32_t) { broken -= 1; });
    return broken / max(links, 1.0);
  }

  /// By least squares over the links. The particle's own spin fills in where they tell nothing.
  Mat3d velocity_gradient(std::uint32_t number, const ParticleReading& p) {
    const Mat3d unit = identity<double>();
    const double scale = 1 / std::sqrt(rest_ellipsoid(number).moment);
    Mat3d rates{cross(p.spin, unit.x), cross(p.spin, unit.y), cross(p.spin, unit.z)}, spread = unit;
    for_each_link(number, [&](std::uint32_t other) {
      const Vec3d arm = scale * (particles_[other].position - p.position);
      rates = rates + outer(scale * (particles_[other].velocity - p.velocity), arm);
      spread = spread + outer(arm, arm);
    });
    return rates * damped_inverse(spread, 0);
  }

  std::vector<ParticleReading> particles_;
  std::vector<std::uint8_t> links_;
  bool has_particles_ = false, has_links_ = false;
};

}  // namespace pliant::shape_matching
