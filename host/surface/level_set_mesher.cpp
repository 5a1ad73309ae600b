// OpenVDB's tree spends up to 300 kB on a droplet far from all else, and its vertices are floats. So each
// island of touching blocks is moved to a row beside the origin, contoured there, and moved back.

#include "surface/level_set_mesher.hpp"

#include <oneapi/tbb/parallel_for.h>

#include <algorithm>
#include <limits>

#include "geometry/disjoint_sets.hpp"
#include "pliant/error.hpp"
#include "surface/vdb_mesher.hpp"

namespace pliant::surface {
namespace {

constexpr int longest_row = 4096;  // voxels; a longer island has a row to itself

using Island = std::vector<BlockKey>;

struct Row {
  std::vector<BlockKey> blocks;
  std::vector<Vec3i> corners;  ///< each block's first voxel in the row
  std::vector<double> starts;  ///< the x at which each island's stretch of the row begins
  std::vector<Vec3d> shifts;   ///< from the row to each island's own place
  int length = 0;
};

std::vector<Island> islands_of(const std::vector<BlockKey>& blocks) {
  DisjointSets sets(blocks.size());
  const int count = static_cast<int>(blocks.size());
  for (int block = 0; block < count; ++block) {
    const auto& [x, y, z] = blocks[block];
    for (int side = 0; side < 13; ++side) {  // the neighbours that come earlier
      const BlockKey key{x + side / 9 - 1, y + side / 3 % 3 - 1, z + side % 3 - 1};
      const auto found = std::ranges::lower_bound(blocks, key);
      if (*found == key) sets.join(block, static_cast<int>(found - blocks.begin()));
    }
  }
  std::vector<Island> islands(blocks.size());
  for (int block = 0; block < count; ++block) islands[sets.find(block)].push_back(blocks[block]);
  std::erase_if(islands, [](const Island& island) { return island.empty(); });
  return islands;
}

std::vector<Row> rows_of(const std::vector<Island>& islands) {
  std::vector<Row> rows;
  for (const Island& island : islands) {
    Vec3d low = first_voxel(island.front());
    for (const BlockKey& block : island) low = min(low, first_voxel(block));
    const int length = static_cast<int>(first_voxel(island.back()).x - low.x) + 2 * block_side;
    if (rows.empty() || rows.back().length + length > longest_row) rows.emplace_back();
    Row& row = rows.back();
    row.starts.push_back(row.length - block_side / 2.0);
    row.shifts.push_back(low - Vec3d{double(row.length), 0, 0});
    for (const BlockKey& block : island) {
      row.blocks.push_back(block);
      row.corners.push_back(cast<int>(first_voxel(block) - row.shifts.back()));
    }
    row.length += length;
  }
  return rows;
}

void append(QuadMesh& mesh, const QuadMesh& part) {
  if (mesh.vertices.size() + part.vertices.size() > std::numeric_limits<int>::max())
    throw RunError("the surface has over two billion vertices; use a larger --voxel-size");
  const auto first = static_cast<std::uint32_t>(mesh.vertices.size());
  mesh.vertices.insert(mesh.vertices.end(), part.vertices.begin(), part.vertices.end());
  for (const auto& [a, b, c, d] : part.quads)
    mesh.quads.push_back({first + a, first + b, first + c, first + d});
}

}  // namespace

QuadMesh mesh_level_set(const std::vector<BlockKey>& blocks,
                        const std::function<BlockValues(const BlockKey&)>& values) {
  const std::vector<Row> rows = rows_of(islands_of(blocks));
  std::vector<QuadMesh> parts(rows.size());
  tbb::parallel_for(std::size_t{0}, rows.size(), [&](std::size_t index) {
    const Row& row = rows[index];
    parts[index] = contour(row.corners, [&](std::size_t block) { return values(row.blocks[block]); });
    for (Vec3d& vertex : parts[index].vertices)
      vertex = vertex + row.shifts[std::ranges::upper_bound(row.starts, vertex.x) - row.starts.begin() - 1];
  });
  QuadMesh mesh;
  for (QuadMesh& part : parts) {
    append(mesh, part);
    part = {};
  }
  return mesh;
}

}  // namespace pliant::surface
