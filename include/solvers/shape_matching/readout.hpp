#pragma once

// Hands out frames and statistics from what a back end has brought to the host.

#include <bit>
#include <stdexcept>

#include "solvers/shape_matching/reading.hpp"
#include "solvers/shape_matching/snapshot.hpp"
#include "solvers/totals.hpp"

namespace pliant::shape_matching {

/// What every back end's solver has in common. Once one call has read the state, bodies may be read side by
/// side.
template <class Interface>
class SolverBase : public Interface {
 public:
  explicit SolverBase(Model model) : model_(std::move(model)), groups_(model_) {}

  void move_collider(const ColliderMove& move) override { model_.take(move); }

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
        totals.add(mass, p.position, cast<double>(p.velocity),
                   body.material.density * body.point_volume * p.energy);
        totals.add_spin(inertia, cast<double>(p.spin));
      });
      all[b] = totals.statistics();
    }
    return all;
  }

  BodyFrame points(std::size_t body) final {
    BodyFrame frame;
    const std::uint32_t first = groups_.first_numbers[body];
    std::vector<std::uint32_t> places(groups_.first_numbers[body + 1] - first);
    frame.positions.reserve(places.size());
    frame.velocities.reserve(places.size());
    frame.ids.reserve(places.size());
    frame.edges.reserve((groups_.starts[first + places.size()] - groups_.starts[first]) / 2);
    each_of(body, [&](std::uint32_t number, const ParticleReading& p) {
      places[number - first] = std::uint32_t(frame.ids.size());
      frame.positions.push_back({p.position.x, p.position.y, p.position.z});
      frame.velocities.push_back({p.velocity.x, p.velocity.y, p.velocity.z});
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
    const auto read = [&](const auto& value_of) {
      using Value = decltype(flat(value_of(0U, particles_[0])));
      std::vector<float> values;
      values.reserve(std::tuple_size_v<Value> * model_.bodies[body].positions.size());
      each_of(body, [&](std::uint32_t number, const ParticleReading& p) {
        const Value value = flat(value_of(number, p));
        values.insert(values.end(), value.begin(), value.end());
      });
      return values;
    };
    if (name == "orientation") return read([](auto, auto& p) { return p.orientation; });
    if (name == "angular_velocity") return read([](auto, auto& p) { return p.spin; });
    if (name == "transform") return read([](auto, auto& p) { return p.elastic * p.plastic; });
    if (name == "ellipsoid") return read([this](auto i, auto& p) { return ellipsoid(i, p); });
    if (name == "displacement_gradient")
      return read([](auto, auto& p) { return p.elastic - identity<float>(); });
    if (name == "velocity_gradient") return read([this](auto i, auto& p) { return velocity_gradient(i, p); });
    if (name == "plastic_deformation") return read([](auto, auto& p) { return p.plastic; });
    if (name == "plastic_strain") return read([](auto, auto& p) { return p.plastic_strain; });
    if (name == "plastic_volume_strain")
      return read([](auto, auto& p) { return std::log(determinant(p.plastic)); });
    if (name == "damage") return read([this](auto i, auto&) { return broken_share(i); });
    throw std::invalid_argument("shape matching keeps no array named " + std::string(name));
  }

 protected:
  /// In the order of Groups.
  virtual void read_particles(std::vector<ParticleReading>& particles) = 0;

  /// To be called whenever they change.
  void forget_particles() { has_particles_ = false; }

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

  Model model_;
  const Groups groups_;
  Progress progress_;

 private:
  static std::array<float, 1> flat(float a) { return {a}; }
  static std::array<float, 3> flat(const Vec3f& a) { return {a.x, a.y, a.z}; }
  static std::array<float, 4> flat(const Quaternion<float>& a) {
    return {a.vector.x, a.vector.y, a.vector.z, a.scalar};
  }
  static std::array<float, 9> flat(const Mat3f& a) {
    return {a.x.x, a.y.x, a.z.x, a.x.y, a.y.y, a.z.y, a.x.z, a.y.z, a.z.z};
  }

  template <class Visit>
  void each_of(std::size_t body, const Visit& visit) {
    if (!has_particles_) {
      particles_.resize(groups_.size());
      read_particles(particles_);
      has_particles_ = true;
    }
    for (std::uint32_t i = groups_.first_numbers[body]; i < groups_.first_numbers[body + 1]; ++i) {
      if (particles_[i].present != 0) visit(i, particles_[i]);
    }
  }

  template <class Visit>
  void for_each_link(std::uint32_t number, const Visit& visit) const {
    const std::uint64_t all = (std::uint64_t(1) << (groups_.members_of(number).size() - 1)) - 1;
    for (std::uint64_t links = all & ~particles_[number].cut; links != 0; links &= links - 1)
      visit(groups_.members[groups_.starts[number] + std::countr_zero(links)]);
  }

  const Ellipsoid& rest_ellipsoid(std::uint32_t number) const {
    return model_.bodies[groups_.bodies[number]].oriented.ellipsoids[groups_.id_of(number)];
  }

  Mat3f ellipsoid(std::uint32_t number, const ParticleReading& p) const {
    const Ellipsoid& rest = rest_ellipsoid(number);
    return matrix_of(p.orientation) * p.plastic * cast<float>(scaled_columns(rest.axes, rest.radii));
  }

  float broken_share(std::uint32_t number) const {
    const auto links = float(groups_.members_of(number).size() - 1);
    return float(std::popcount(particles_[number].cut)) / max(links, 1.0f);
  }

  /// By least squares over the links. The particle's own spin fills in where they tell nothing.
  Mat3f velocity_gradient(std::uint32_t number, const ParticleReading& p) const {
    const Mat3f unit = identity<float>();
    const auto scale = float(1 / std::sqrt(rest_ellipsoid(number).moment));
    Mat3f rates{cross(p.spin, unit.x), cross(p.spin, unit.y), cross(p.spin, unit.z)}, spread = unit;
    for_each_link(number, [&](std::uint32_t other) {
      const Vec3f arm = scale * cast<float>(particles_[other].position - p.position);
      rates = rates + outer(scale * (particles_[other].velocity - p.velocity), arm);
      spread = spread + outer(arm, arm);
    });
    return rates * damped_inverse(spread, 0);
  }

  std::vector<ParticleReading> particles_;
  bool has_particles_ = false;
};

}  // namespace pliant::shape_matching
