#pragma once

// What can touch what. Points are the vertices of all structured bodies and the material points of
// elastons, party by party, and then the particles of the other solvers.

#include "physics/material.hpp"
#include "solvers/contact/rules.hpp"
#include "solvers/lists.hpp"

namespace pliant::contact {

enum class Kind : std::uint32_t { solid_face, sheet_face, strand, sheet_edge, solid_edge, particle };

/// A triangle, a segment with its second point twice, or a particle three times.
struct Feature {
  std::uint32_t points[3];
  Kind kind;
};

/// A vertex on a surface or a strand, a collision particle between such vertices, or a particle.
struct Probe {
  std::uint32_t points[3];
  Vec3f weights;
};

struct BodyTraits {
  SolverKind solver;
  std::uint32_t party;
  float friction;
  float radius;         ///< m: of a strand, a sheet or a typical particle; none for a solid
  float credit_time;    ///< s: how long its probes keep friction that they have not needed
  float neighbourhood;  ///< m: points of one piece of elastons that began this near never meet

  PLIANT_INLINE bool is_solid() const { return solver == SolverKind::fem || solver == SolverKind::rigid; }
};

/// A face at a vertex of a solid, and its angle there at rest.
struct Wedge {
  std::uint32_t next, last;
  float angle;
};

/// The middle of a segment of hair or of a triangle of cloth, as a point of their continuum.
struct Parcel {
  Feature feature;
  float mass;
  float presence;  ///< makes a strand or a sheet alone have a density of at most 1 on the grid
};

struct Features {
  explicit Features(const Model& model);

  std::vector<BodyTraits> bodies;
  /// Per vertex, from its body's centre. Each strand is a circle of its own length, far from the others.
  std::vector<Vec3f> rest;
  Lists<Wedge> wedges;
  std::vector<Probe> probes;
  std::vector<Feature> features;  ///< strands come first, and then the edges of sheets
  std::size_t thin_edges = 0;     ///< how many those are
  std::vector<Parcel> parcels;    ///< none if the continuum is off
  double crowd_speed;
};

/// Sand without cohesion, per unit of mass: what hair is to its neighbours (Wang 2020, section 4.3.2).
MaterialParameters continuum_material(double crowd_speed, const Body& body);

}  // namespace pliant::contact
