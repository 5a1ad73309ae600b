#include "surface/vdb_mesher.hpp"

#include <oneapi/tbb/parallel_for.h>
#include <openvdb/openvdb.h>
#include <openvdb/tools/VolumeToMesh.h>

namespace pliant::surface {
namespace {

using Leaf = openvdb::FloatTree::LeafNodeType;
static_assert(Leaf::DIM == block_side);

/// OpenVDB looks for the surface only beside active voxels, and takes a missing block to be outside. So just
/// the outer end of each crossed edge is active, and the inside of a body needs no blocks.
void fill_leaf(Leaf& leaf, const BlockValues& values) {
  for (openvdb::Index offset = 0; offset < Leaf::SIZE; ++offset) {
    const openvdb::Coord local = Leaf::offsetToLocalCoord(offset);
    const Vec3i voxel{local.x(), local.y(), local.z()};
    const float value = values.at(voxel);
    leaf.setValueOnly(offset, value);
    if (value < 0) continue;
    for (const Vec3i& step : {Vec3i{1, 0, 0}, Vec3i{0, 1, 0}, Vec3i{0, 0, 1}}) {
      if (values.at(voxel + step) < 0 || values.at(voxel - step) < 0) leaf.setValueOn(offset);
    }
  }
}

}  // namespace

QuadMesh contour(const std::vector<Vec3i>& corners, const std::function<BlockValues(std::size_t)>& values) {
  openvdb::FloatGrid grid(1);
  grid.setGridClass(openvdb::GRID_LEVEL_SET);
  std::vector<Leaf*> leaves;
  leaves.reserve(corners.size());
  for (const Vec3i& corner : corners) leaves.push_back(grid.tree().touchLeaf({corner.x, corner.y, corner.z}));
  tbb::parallel_for(std::size_t{0}, leaves.size(),
                    [&](std::size_t block) { fill_leaf(*leaves[block], values(block)); });

  std::vector<openvdb::Vec3s> vertices;
  std::vector<openvdb::Vec4I> quads;
  openvdb::tools::volumeToMesh(grid, vertices, quads, 0.0);
  QuadMesh mesh;
  mesh.vertices.reserve(vertices.size());
  for (const openvdb::Vec3s& vertex : vertices) mesh.vertices.push_back({vertex.x(), vertex.y(), vertex.z()});
  mesh.quads.reserve(quads.size());
  for (const openvdb::Vec4I& quad : quads) mesh.quads.push_back({quad[3], quad[2], quad[1], quad[0]});
  return mesh;
}

}  // namespace pliant::surface
