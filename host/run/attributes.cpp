#include "run/attributes.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <functional>
#include <map>
#include <numeric>

#include "physics/material_point.hpp"
#include "physics/quaternion.hpp"
#include "physics/svd.hpp"
#include "run/point_volumes.hpp"
#include "scene/attribute_names.hpp"

namespace pliant {
namespace {

Mat3d matrix_at(const std::vector<float>& values, std::size_t point) {
  Mat3d matrix{};
  for (int k = 0; k < 9; ++k) matrix(k / 3, k % 3) = values[9 * point + k];
  return matrix;
}

template <class Value>
constexpr int components_of = 1;
template <>
constexpr int components_of<Vec3d> = 3;
template <>
constexpr int components_of<Quaternion<double>> = 4;
template <>
constexpr int components_of<Mat3d> = 9;

void put(float* to, double value) { *to = float(value); }

void put(float* to, const Vec3d& value) {
  for (int k = 0; k < 3; ++k) to[k] = float(value[k]);
}

void put(float* to, const Mat3d& value) {
  for (int k = 0; k < 9; ++k) to[k] = float(value(k / 3, k % 3));
}

void put(float* to, const Quaternion<double>& value) {
  put(to, value.vector);
  put(to + 3, value.scalar);
}

double von_mises_stress(const Mat3d& stress) {
  const Mat3d shear = stress - (trace(stress) / 3) * identity<double>();
  return std::sqrt(1.5 * trace(shear * shear));
}

class AttributeMaker {
 public:
  AttributeMaker(Solver& solver, std::size_t body, const SampledBody& sampled, const BodyFrame& points)
      : solver_(solver),
        body_(body),
        rest_(sampled.body),
        volume_factor_(sampled.volume_factor),
        has_own_orientation_(sampled.has_own_orientation),
        points_(points),
        ids_(points.ids) {}

  Attribute make(const std::string& name) {
    if (name == "mass")
      return each(name,
                  [this, own = rest_volumes()](std::size_t i) { return rest_.material.density * own[i]; });
    if (name == "volume") return each(name, volume());
    if (name == "embedded_position") {
      return each(name, [this, &way = array("embedded_displacement")](std::size_t i) {
        return rest_.positions[ids_[i]] + Vec3d{way[3 * i], way[3 * i + 1], way[3 * i + 2]};
      });
    }
    if (name == "rest_position")
      return each(name, [this](std::size_t i) { return rest_.positions[ids_[i]]; });
    if (name == "deformation_gradient") return each(name, deformation_gradient());
    if (name == "orientation" && !has_own_orientation_) {
      // Plastic flow leaves the rotation of the elastic deformation alone, so that is the point's own
      // (compare Wang 2020, equations 3.30 and 3.31).
      return each(
          name, [f = deformation_gradient()](std::size_t i) { return quaternion_of(polar(f(i)).rotation); });
    }
    if (name == "volume_ratio") return each(name, volume_ratio());
    if (name == "stress") return each(name, stress());
    if (name == "pressure") return each(name, [of = stress()](std::size_t i) { return -trace(of(i)) / 3; });
    if (name == "von_mises_stress")
      return each(name, [of = stress()](std::size_t i) { return von_mises_stress(of(i)); });
    return {name, std::ranges::find(attribute_names, name, &AttributeName::name)->components, array(name)};
  }

 private:
  template <class T>
  using Field = std::function<T(std::size_t)>;

  const std::vector<float>& array(const std::string& name) {
    if (!arrays_.contains(name)) arrays_[name] = solver_.read_array(body_, name);
    return arrays_[name];
  }

  template <class Value>
  Attribute each(const std::string& name, const Value& value) const {
    using Result = decltype(value(0));
    constexpr int components = components_of<Result>;
    Attribute attribute{name, components, std::vector<float>(components * ids_.size())};
    tbb::parallel_for(std::size_t(0), ids_.size(),
                      [&](std::size_t i) { put(&attribute.values[components * i], value(i)); });
    return attribute;
  }

  /// A vertex gives up volume as its elements fail.
  std::vector<double> rest_volumes() {
    std::vector<double> own(ids_.size());
    const std::vector<float>* shares = rest_.is_meshed() ? &array("mass_share") : nullptr;
    for (std::size_t i = 0; i < own.size(); ++i)
      own[i] = shares != nullptr ? rest_.point_volume * (*shares)[i] : rest_.volume_of(ids_[i]);
    return own;
  }

  Field<double> volume() {
    if (is_always_coupled(rest_.solver))
      return [own = rest_volumes(), ratio = volume_ratio()](std::size_t i) { return own[i] * ratio(i); };
    std::vector<Vec3d> positions;
    positions.reserve(ids_.size());
    for (const auto& [x, y, z] : points_.positions) positions.push_back({x, y, z});
    return [volumes = estimate_volumes(positions, rest_volumes()), factor = volume_factor_](std::size_t i) {
      return factor * volumes[i];
    };
  }

  Field<Mat3d> deformation_gradient() {
    return
        [&h = array("displacement_gradient")](std::size_t i) { return identity<double>() + matrix_at(h, i); };
  }

  Field<double> volume_ratio() {
    return [f = deformation_gradient(), &plastic = array("plastic_volume_strain")](std::size_t i) {
      return std::abs(determinant(f(i))) * std::exp(double(plastic[i]));
    };
  }

  /// Cauchy's.
  Field<Mat3d> stress() {
    return [material = make_material(rest_.material), ratio = volume_ratio(),
            &hs = array("displacement_gradient"), &gradients = array("velocity_gradient"),
            &strains = array("plastic_strain"), &volumes = array("plastic_volume_strain"),
            &damages = array("damage")](std::size_t i) {
      Mat3d h = matrix_at(hs, i);
      PlasticState<double> state{strains[i], volumes[i], damages[i]};
      return (1 / std::max(ratio(i), 1e-9)) *
             full(update_point(material, 0, matrix_at(gradients, i), h, state).stress);
    };
  }

  Solver& solver_;
  std::size_t body_;
  const Body& rest_;
  double volume_factor_;
  bool has_own_orientation_;
  const BodyFrame& points_;
  const std::vector<std::int32_t>& ids_;
  std::map<std::string, std::vector<float>> arrays_;
};

bool needs_rest_positions(const std::vector<std::string>& attributes) {
  return std::ranges::count(attributes, "rest_position") +
             std::ranges::count(attributes, "embedded_position") >
         0;
}

}  // namespace

bool needs_sampled_points(const std::vector<std::string>& attributes) {
  return needs_rest_positions(attributes) || std::ranges::count(attributes, "volume") > 0;
}

SampledBody::SampledBody(const Body& sampled, const std::vector<std::string>& attributes)
    : body{.material = sampled.material,
           .point_volume = sampled.point_volume,
           .grip = sampled.grip,
           .volumes = sampled.volumes,
           .tet_volumes = sampled.tet_volumes,
           .solver = sampled.solver},
      keeps_positions(needs_rest_positions(attributes)),
      has_own_orientation(!sampled.oriented.ellipsoids.empty()),
      mass(sampled.material.density *
           std::accumulate(body.tet_volumes.begin(), body.tet_volumes.end(), 0.0)) {
  if (keeps_positions) {
    body.positions = sampled.positions;
    // Debris rests at the centre of its element.
    for (const auto& [a, b, c, d] : sampled.tets) {
      const std::vector<Vec3d>& at = sampled.positions;
      body.positions.push_back(0.25 * (at[a] + at[b] + at[c] + at[d]));
    }
  }
  if (std::ranges::count(attributes, "volume") == 0 || is_always_coupled(sampled.solver)) return;
  std::vector<double> own(sampled.positions.size());
  for (std::size_t id = 0; id < own.size(); ++id) own[id] = sampled.volume_of(id);
  const std::vector<double> found = estimate_volumes(sampled.positions, own);
  const double estimated = std::accumulate(found.begin(), found.end(), 0.0);
  if (estimated > 0) volume_factor = std::accumulate(own.begin(), own.end(), 0.0) / estimated;
}

std::vector<Attribute> read_attributes(Solver& solver, std::size_t body, const SampledBody& sampled,
                                       const BodyFrame& points, const std::vector<std::string>& names) {
  AttributeMaker maker(solver, body, sampled, points);
  std::vector<Attribute> attributes;
  attributes.reserve(names.size());
  for (const std::string& name : names) attributes.push_back(maker.make(name));
  return attributes;
}

}  // namespace pliant
