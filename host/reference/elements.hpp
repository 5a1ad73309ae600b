#pragma once

// The tetrahedra of Lagrangian bodies, through a full SVD of each one's deformation.

#include <array>
#include <vector>

#include "reference/material.hpp"
#include "solvers/lagrangian/rules.hpp"

namespace pliant::reference {

using Corners = std::array<Eigen::Vector3d, 4>;

struct Tetrahedron {
  Tetrahedron(const Body& source, std::size_t body_index, std::size_t element_index);

  /// What it does with its corners at these places.
  struct Response {
    Corners forces;
    std::array<double, 4> stiffness;  ///< as the time step counts it, N/m
    MaterialState state;              ///< after flow; the deformation is the elastic one, never inverted
    Eigen::Matrix3d plastic_inverse;
  };
  Response respond(const MaterialParameters& material, const Corners& places, double step, double cell_size,
                   double crushed_stress = 0) const;

  Eigen::Matrix3d elastic_deformation(const Corners& places) const;
  /// The same, with a crushed or reversed axis raised to the least stretch.
  MaterialState bounded_state(const Corners& places) const;

  std::size_t body;
  std::int32_t debris_id;
  std::array<int, 4> vertices;
  double volume, working_volume;
  Eigen::Matrix3d rest_inverse;

  Eigen::Matrix3d plastic_offset = Eigen::Matrix3d::Zero();  ///< F_P⁻¹ - I
  MaterialState history;                                     ///< its deformation is not used
  mpm::Fate fate = mpm::Fate::intact;
};

Eigen::Matrix3d rotation_of(const Eigen::Matrix3d& deformation);

}  // namespace pliant::reference
