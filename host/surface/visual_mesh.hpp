#pragma once

// Keeps a body's surface in step with its links (Choi 2014, sections 4.1 and 4.2).
//
// Each fragment has its own instance of each of its vertices. The instances of a vertex whose fragments are
// connected by links among themselves make one copy, and follow its leader: the instance with the nearest
// particle. Faces name instances, so a split rewrites no face. An interface's face is shown, from both sides,
// once the two differ in a corner. Every piece is then a sum of closed fragments less pairs of faces that
// cancel, and so is closed itself.

#include <cstdint>
#include <span>
#include <vector>

#include "geometry/fragment_mesh.hpp"
#include "io/render_mesh.hpp"
#include "surface/skin_rows.hpp"

namespace pliant::surface {

class VisualMesh {
 public:
  explicit VisualMesh(FragmentMesh rest);

  /// Catches up with a frame's ids and edges, and returns the slices of the tables that this has changed.
  /// Apart from a pass over the ids, and one over the edges when their number has fallen, the work is in
  /// proportion to the links that have broken since. Throws InputError for a particle or a link that the body
  /// never had or has lost.
  std::span<const std::uint32_t> update(std::span<const std::int32_t> ids, std::span<const Link> edges);

  /// Each instance has a row.
  const shape_matching::SkinTables& tables() const { return rows_.tables(); }

  /// Where the particles rest, measured from the same point as the tables.
  const std::vector<Vec3d>& centers() const { return rest_.centers; }

  /// The skin's faces and then the cracks', from the position and velocity of each row. The order of faces
  /// and vertices depends only on which links are broken and which particles are gone.
  RenderMesh assemble(std::span<const float> positions, std::span<const float> velocities) const;

 private:
  using Corners = std::array<std::uint32_t, 3>;  ///< instances

  struct Instance {
    std::uint32_t fragment, leader, row;
  };
  struct Interface {
    std::array<Corners, 2> sides;
    bool is_open = false;
  };
  /// A link between two instances of a vertex.
  struct Joint {
    std::uint32_t a, b, link;
  };

  void make_instances(const LinkGraph& graph);
  void make_joints(const LinkGraph& graph);
  void make_faces();
  void make_rows(const LinkGraph& graph);
  Corners instances_of(const Face& corners, int fragment) const;

  void note_removed(std::span<const std::int32_t> ids);
  void break_link(std::uint32_t link);
  /// Finds the vertex's copies anew, and returns how many there are.
  std::uint32_t regroup(std::uint32_t vertex);
  /// Shows the copies of a vertex that has split, and the faces between them.
  void open_around(std::uint32_t vertex);

  FragmentMesh rest_;
  std::vector<Instance> instances_;            ///< vertex by vertex, the nearest particle's first
  std::vector<std::uint32_t> first_instance_;  ///< of each vertex, and one more for the end
  std::vector<std::uint32_t> copies_;          ///< how many each vertex has
  Lists<Joint> joints_at_;                     ///< each vertex
  Lists<std::uint32_t> interfaces_at_;         ///< each vertex
  Lists<std::uint32_t> vertices_of_link_;      ///< those that both its fragments have
  std::vector<Corners> skin_;
  std::vector<Interface> interfaces_;
  SkinRows rows_;

  std::vector<std::uint32_t> whole_links_;
  std::vector<bool> is_broken_, is_removed_;
  std::size_t particles_left_;
};

}  // namespace pliant::surface
