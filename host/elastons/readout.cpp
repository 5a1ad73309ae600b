#include <stdexcept>

#include "elastons/basis.hpp"
#include "elastons/transfer.hpp"
#include "solvers/elastons/substance.hpp"
#include "solvers/totals.hpp"

namespace pliant::elastons {
namespace {

/// Equation 2 of the notes.
double elastic_energy(const Body& body, const State& state, const Topology& topology) {
  const Material material = make_material(body.material);
  double energy = 0;
  for (std::size_t e = 0; e < topology.elastons.size(); ++e) {
    const Moments<double> strain = moments_at(&state.strains[24 * e]);
    const Moments<double> stress = elaston_stress(material, topology.elastons[e].volume, strain);
    for (int k = 0; k < 4; ++k) energy += trace(stress.of[k] * strain.of[k]) / 2;
  }
  return energy;
}

/// The symmetric matrix that takes the unit ball to the ellipsoid with this spread.
Mat3d ellipsoid_of(const Mat3d& spread) {
  const double scale = trace(spread);
  const Svd<double> parts = svd((1 / scale) * spread);
  const auto half = [scale](double value) { return std::sqrt(5 * scale * std::abs(value)); };
  return full(from_principal(parts.v, Vec3d{half(parts.sigma.x), half(parts.sigma.y), half(parts.sigma.z)}));
}

}  // namespace

std::vector<BodyStatistics> Substance::statistics() {
  fetch();
  Totals totals;
  for (std::size_t p = 0; p < state_.points.size(); ++p) {
    if (counts(state_.points[p]))
      totals.add(body_.material.density * body_.volumes[p], state_.positions[p], {}, 0);
  }
  BodyStatistics sums = totals.statistics();
  sums.elastic_energy = elastic_energy(body_, state_, topology_);
  for (std::size_t row = 0; row < state_.velocities.size(); ++row) {
    const Node& node = topology_.nodes[row / topology_.terms];
    const std::size_t term = row % topology_.terms;
    const Vec3d momentum = body_.material.density * node.volume * state_.velocities[row];
    const Vec3d turning = cross(state_.displacements[row] + (term < 4 ? node.rest[term] : Vec3d{}), momentum);
    sums.kinetic_energy += dot(momentum, state_.velocities[row]) / 2;
    for (int axis = 0; axis < 3; ++axis) {
      sums.momentum[axis] += term == 0 ? momentum[axis] : 0;
      sums.angular_momentum[axis] += turning[axis];
    }
  }
  return {sums};
}

BodyFrame Substance::points(std::size_t /*body*/) {
  fetch();
  const std::vector<FieldValue> velocities = evaluate(state_, topology_, state_.velocities);
  BodyFrame frame;
  for (std::size_t p = 0; p < state_.points.size(); ++p) {
    if (!counts(state_.points[p])) continue;
    const Vec3f velocity = cast<float>(velocities[p].value);
    frame.positions.push_back({state_.positions[p].x, state_.positions[p].y, state_.positions[p].z});
    frame.velocities.push_back({velocity.x, velocity.y, velocity.z});
    frame.ids.push_back(std::int32_t(p));
  }
  return frame;
}

std::vector<float> Substance::read_array(std::size_t /*body*/, std::string_view name) {
  const auto* array = std::ranges::find(state_arrays, name, &StateArray::name);
  if (array == state_arrays.end())
    throw std::invalid_argument("a body of elastons keeps no array named " + std::string(name));
  fetch();
  std::vector<Mat3d> maps;
  std::vector<FieldValue> velocities;
  if (array->components == 9) maps = point_maps(body_, state_, topology_);
  if (name == "velocity_gradient") velocities = evaluate(state_, topology_, state_.velocities);

  const auto matrix_at = [&](std::size_t p, std::size_t e) {
    const Mat3d unit = identity<double>(), map = maps[p];
    if (name == "velocity_gradient") return velocities[p].gradient * damped_inverse(map, 1e-3f);
    if (name == "ellipsoid") return ellipsoid_of(map * state_.spreads[p] * transpose(map));
    const Mat3d strain =
        strain_at(topology_.elastons[e], moments_at(&state_.strains[24 * e]), state_.rest[p]);
    return polar(map).rotation * (unit + strain) * state_.turns[p] - unit;
  };
  std::vector<float> values;
  for (std::size_t p = 0; p < state_.points.size(); ++p) {
    const std::uint32_t e = state_.elastons[p];
    if (e == none) continue;
    if (array->components == 1) {
      // Nothing fails, packs or opens here.
      values.push_back(name == "plastic_strain" ? float(state_.pasts[past::size * e + past::strain]) : 0);
      continue;
    }
    const Mat3d matrix = matrix_at(p, e);
    for (int k = 0; k < 9; ++k) values.push_back(float(matrix(k / 3, k % 3)));
  }
  return values;
}

}  // namespace pliant::elastons
