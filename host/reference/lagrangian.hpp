#pragma once

// What Lagrangian bodies add to the reference's MPM. Vertices are among its particles.

#include <functional>

#include "reference/mpm_state.hpp"

namespace pliant::reference {

class Meshes {
 public:
  /// Both must outlive it. It knows the particles as they are now.
  Meshes(const Model& model, MpmState& state);

  /// Lets the elements flow, drops those that have lost a vertex, and hands the spent ones over to particles.
  /// Returns whether there are any of those.
  bool follow(double step);

  /// Gives each vertex its mass.
  void weigh();

  /// Gives each vertex its force and its stiffness.
  void load();

  /// By particle, at the end of an implicit step that takes each to the given place.
  std::vector<Eigen::Vector3d> forces_at(const std::vector<Eigen::Vector3d>& places, double step) const;

  /// Gives each vertex the mean state of its elements.
  void describe();

  double elastic_energy(std::size_t body) const;

 private:
  Particle& vertex(const Tetrahedron& tet, int corner) const;
  Corners places_of(const Tetrahedron& tet) const;
  bool is_whole(const Tetrahedron& tet) const;
  Particle debris_of(const Tetrahedron& tet) const;
  /// Calls visit(particle) for those of its vertices that are left.
  void for_vertices(const Tetrahedron& tet, const std::function<void(Particle&)>& visit) const;

  const Model& model_;
  MpmState& state_;
  std::vector<std::vector<int>> particle_of_;  ///< by body and vertex, or -1
};

}  // namespace pliant::reference
