#pragma once

#include <array>
#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

namespace pliant {

/// One extra quantity per point. Matrices are row by row.
struct Attribute {
  std::string name;
  int components = 1;
  std::vector<float> values;  ///< points × components
};

/// The points of one body at one time, in order of rising id.
struct BodyFrame {
  std::vector<std::array<double, 3>> positions;  ///< m
  std::vector<std::array<float, 3>> velocities;  ///< m/s
  std::vector<std::int32_t> ids;                 ///< stable for the whole run and never reused
  std::vector<Attribute> attributes;
  /// The unbroken links of a shape-matching body or the segments of hair, as places in `positions`: the lower
  /// first, in rising order.
  std::vector<std::array<std::uint32_t, 2>> edges;
  /// The triangles of cloth, or of the surface of a `fem` or `rigid` body, anticlockwise from outside.
  std::vector<std::array<std::uint32_t, 3>> faces;
};

/// Totals over one body, in SI units. All are zero for a body that has no points left.
struct BodyStatistics {
  std::size_t points = 0;
  double mass = 0;
  std::array<double, 3> center_of_mass{};
  std::array<double, 3> momentum{};
  std::array<double, 3> angular_momentum{};  ///< about the origin, with the points' own affine part
  double kinetic_energy = 0;
  double elastic_energy = 0;
  std::array<double, 3> min{};
  std::array<double, 3> max{};
};

/// The mean force that the bodies put on a collider or a grip, in N.
struct Force {
  std::string name;
  std::array<double, 3> value{};
};

}  // namespace pliant
