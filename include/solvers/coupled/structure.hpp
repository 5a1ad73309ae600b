#pragma once

// What the bodies of a coupled scene have besides points, and how they are shared among solvers.

#include <optional>

#include "solvers/model.hpp"

namespace pliant::coupled {

/// Consecutive points of a body.
struct Strand {
  std::uint32_t first, count;
  bool closed;

  std::uint32_t segments() const { return closed ? count : count - 1; }
};

struct Hinge {
  Vec3d point, axis;  ///< the axis has unit length
};

struct Structure {
  /// The triangles of cloth, or the surface of a solid, facing outward.
  std::vector<std::array<int, 3>> faces;
  /// Three per face, or none. They may be missing when a run is resumed.
  std::vector<std::array<float, 2>> uvs;
  double radius = 0;  ///< of a strand, or half a sheet's thickness

  // fem, whose elements are the body's `tets`
  std::vector<Vec3d> scrambled;  ///< where the points start, if not at rest

  // hair
  std::vector<Strand> strands;
  double stretch_modulus = 0;  ///< Pa
  double twist = 0;            ///< of each strand at time 0, in radians from end to end
  bool rests_straight = false;

  // rigid
  Mat3d inertia{};  ///< about the centre of mass at time 0, kg m²
  std::optional<Hinge> hinge;
};

/// The bodies that one solver steps.
struct Party {
  Model model;
  std::vector<std::uint32_t> bodies, grips;  ///< where its own are in the whole model
};

struct Coupling {
  /// A party of implicit fem comes first, and those that are always coupled before the others.
  std::vector<Party> parties;
  int iterations = 0;
  bool hair_impulses = true;
  double crowd_speed = 0;  ///< of waves in the continuum of hair and cloth
};

}  // namespace pliant::coupled
