#include "reference/elements.hpp"

#include "reference/obstacles.hpp"
#include "reference/signed_svd.hpp"

namespace pliant::reference {
namespace {

using Eigen::Matrix3d;
using Eigen::Vector3d;

Matrix3d edges_of(const Corners& places) {
  Matrix3d edges;
  for (int k = 0; k < 3; ++k) edges.col(k) = places[k + 1] - places[0];
  return edges;
}

}  // namespace

Matrix3d rotation_of(const Matrix3d& deformation) {
  const SignedSvd svd(deformation);
  return svd.u * svd.v.transpose();
}

Tetrahedron::Tetrahedron(const Body& source, std::size_t body_index, std::size_t element_index)
    : body(body_index),
      debris_id(std::int32_t(source.positions.size() + element_index)),
      vertices(source.tets[element_index]) {
  Corners places;
  for (int k = 0; k < 4; ++k) places[k] = to_eigen(source.positions[vertices[k]]);
  rest_inverse = edges_of(places).inverse();
  volume = edges_of(places).determinant() / 6;
  working_volume = volume * source.tet_shares[element_index];
}

Matrix3d Tetrahedron::elastic_deformation(const Corners& places) const {
  return edges_of(places) * rest_inverse * (Matrix3d::Identity() + plastic_offset);
}

MaterialState Tetrahedron::bounded_state(const Corners& places) const {
  const SignedSvd svd(elastic_deformation(places));
  MaterialState state = history;
  state.deformation =
      svd.u * svd.values.cwiseMax(std::exp(double(mpm::crushed_strain))).asDiagonal() * svd.v.transpose();
  return state;
}

Tetrahedron::Response Tetrahedron::respond(const MaterialParameters& material, const Corners& places,
                                           double step, double cell_size, double crushed_stress) const {
  Response result{{}, {}, bounded_state(places)};
  const Matrix3d trial_inverse = result.state.deformation.inverse();
  const Matrix3d plastic_inverse = Matrix3d::Identity() + plastic_offset;
  deform(material, step, Matrix3d::Zero(), result.state);
  result.plastic_inverse = plastic_inverse * trial_inverse * result.state.deformation;

  double squared_edge = 0;
  for (const Vector3d& a : places) {
    for (const Vector3d& b : places) squared_edge += (a - b).squaredNorm() / (12 * cell_size * cell_size);
  }
  const double bending = 1 / (1 + std::pow(mpm::bendable_squared_length / squared_edge, 2));
  const double modulus = material.density * std::pow(wave_speed(material, result.state), 2);
  Matrix3d stress = kirchhoff_stress(material, result.state, Matrix3d::Zero());
  for (int k = 0; k < 3 && crushed_stress != 0; ++k) {
    const SignedSvd svd(elastic_deformation(places));
    const Vector3d axis = svd.u.col(k);
    if (svd.values[k] <= std::exp(double(mpm::crushed_strain)))
      stress += (crushed_stress - axis.dot(stress * axis)) * axis * axis.transpose();
  }
  // The gradients in space of the shape functions of corners 1 to 3.
  const Matrix3d slopes = (rest_inverse * plastic_inverse * trial_inverse).transpose();
  for (int k = 0; k < 4; ++k) {
    const Vector3d slope = k == 0 ? Vector3d(-slopes.rowwise().sum()) : slopes.col(k - 1);
    result.forces[k] = -working_volume * stress * slope;
    result.stiffness[k] =
        working_volume * modulus *
        std::min(slope.squaredNorm(), 1 / (cell_size * cell_size) + bending * slope.squaredNorm());
  }
  return result;
}

}  // namespace pliant::reference
