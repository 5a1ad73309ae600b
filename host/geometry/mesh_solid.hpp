#pragma once

#include <vector>

#include "geometry/box_tree.hpp"
#include "geometry/solid.hpp"
#include "geometry/triangle_mesh.hpp"
#include "geometry/winding_tree.hpp"

namespace pliant {

enum class OpenShells { span, ignore };

/// The solid that a triangle mesh stands for, however untidy the mesh.
///
/// Each shell encloses the points where its winding number is over 1/2 in size, which spans its holes and
/// does not care which way it faces. The solid is the union of the shells, less the cavities. A cavity is a
/// shell that lies within a solid one and faces the opposite way. Flat sheets enclose nothing.
class MeshSolid final : public Solid {
 public:
  explicit MeshSolid(const TriangleMesh& mesh, OpenShells open_shells = OpenShells::span);

  /// The welded triangles, with the sheets.
  const TriangleMesh& surface() const { return surface_; }

  /// Whether no shell has a hole.
  bool closed() const;

  /// Exact for closed shells that do not overlap; otherwise with a standard error under 0.2%.
  double volume() const override { return volume_; }

  bool contains(const Vec3d& point) const override;
  Coverage coverage(const Bounds& box) const override;
  Bounds turned_bounds(const Mat3d& rotation) const override;

 private:
  struct Region {
    WindingTree shell;

    double signed_volume;  ///< negative if the shell faces inward
    int weight = 1;        ///< -1 for a cavity

    bool contains(const Vec3d& point) const;
    Coverage coverage(const Bounds& box) const;
    bool surrounds(const Region& other) const;
  };

  void mark_cavities();
  double measure_volume() const;

  TriangleMesh surface_;
  std::vector<Region> regions_;  ///< the largest first
  BoxTree region_tree_;
  int cavity_count_ = 0;
  double volume_ = 0;
};

}  // namespace pliant
