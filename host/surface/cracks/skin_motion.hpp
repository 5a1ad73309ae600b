#pragma once

#include <vector>

#include "surface/cracks/bonds.hpp"

namespace pliant::surface {

/// Moves the skin's vertices. One that is not a particle follows the affine fit to the particles around it
/// that its core is still joined to. A rigid core alone would leave a lump for each particle in a stretched
/// skin.
class SkinMotion {
 public:
  SkinMotion(const CoreMesh& body, const Bonds& bonds);

  /// Those of the body's vertices that the skin uses, in rising order.
  const std::vector<int>& vertices() const { return vertices_; }

  /// One for each of those. It means nothing where the core has gone.
  std::vector<MovingPoint> move(int frame, const std::vector<Pose>& poses) const;

 private:
  struct Neighbor {
    int particle;
    int until;  ///< the frame in which no path of two bonds leads to it any more
  };
  struct Weighted {
    int particle;
    Vec3d offset;  ///< from the vertex, at rest
    double weight;
  };

  bool is_particle(int vertex) const;
  static std::vector<Neighbor> neighbors_of(int core, const Bonds& bonds);
  /// `near` is room to work in.
  MovingPoint fit(int vertex, int frame, const std::vector<Pose>& poses, std::vector<Weighted>& near) const;

  const CoreMesh& body_;
  double bond_length_;
  std::vector<int> vertices_;
  std::vector<std::vector<Neighbor>> neighbors_;  ///< per core, if it has a vertex to fit; itself among them
};

}  // namespace pliant::surface
