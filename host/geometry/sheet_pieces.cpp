// Each connected sheet is cut by a lattice that is turned and stretched to fit it, which tiles a rectangle
// exactly. Elsewhere the cells cut uneven tiles, so these trade smaller patches until they are round.

#include <algorithm>
#include <complex>
#include <map>
#include <utility>

#include "geometry/box_tree.hpp"
#include "geometry/disjoint_sets.hpp"
#include "geometry/part_pieces.hpp"
#include "geometry/sheet_shards.hpp"
#include "physics/symmetric_eigen.hpp"

namespace pliant {
namespace {

constexpr int patches_along_tile = 3;
constexpr int most_tile_relaxations = 16;
constexpr double shortest_tile_side = 0.01;  // in spacings; tiles that share less meet only at a corner

std::vector<TriangleMesh> separate_sheets(const TriangleMesh& mesh) {
  DisjointSets sets(mesh.vertices.size());
  for (const Face& face : mesh.faces) {
    sets.join(face[0], face[1]);
    sets.join(face[0], face[2]);
  }
  std::vector<TriangleMesh> sheets;
  std::vector<int> sheet_of(mesh.vertices.size(), -1), new_index(mesh.vertices.size(), -1);
  for (Face face : mesh.faces) {
    int& number = sheet_of[sets.find(face[0])];
    if (number < 0) {
      number = static_cast<int>(sheets.size());
      sheets.emplace_back();
    }
    TriangleMesh& sheet = sheets[number];
    for (int& vertex : face) {
      if (new_index[vertex] < 0) {
        new_index[vertex] = static_cast<int>(sheet.vertices.size());
        sheet.vertices.push_back(mesh.vertices[vertex]);
      }
      vertex = new_index[vertex];
    }
    sheet.faces.push_back(face);
  }
  std::erase_if(sheets, [](const TriangleMesh& sheet) { return area(sheet) == 0; });
  return sheets;
}

/// That of a large flat side if there is one, and otherwise the mean, whichever way the faces are wound.
Vec3d main_sheet_normal(const TriangleMesh& sheet) {
  const auto size_of = [&](const Face& face) { return length(area_vector(sheet.triangle(face))); };
  const Vec3d widest = normalized(area_vector(sheet.triangle(std::ranges::max(sheet.faces, {}, size_of))));
  const double total = area(sheet);
  double flat = 0;
  Mat3d mean{};
  for (const Face& face : sheet.faces) {
    const Vec3d own = area_vector(sheet.triangle(face));
    if (length(own) == 0) continue;
    if (length(cross(own, widest)) < 1e-3 * length(own)) flat += length(own);
    mean = mean + (1 / (total * length(own))) * outer(own, own);
  }
  if (flat > 0.25 * total) return widest;
  const auto [axes, values] = symmetric_eigen(symmetric_product(mean, identity<double>()));
  return axes.column(longest_axis({{}, values}));
}

/// Turned about the main normal to follow the rim and the other faces. Their angles are averaged four times
/// over, since a quarter turn gives the same lattice.
Mat3d sheet_axes(const TriangleMesh& sheet, double spacing) {
  const Mat3d frame = frame_around(main_sheet_normal(sheet));
  std::complex<double> votes;
  const auto vote = [&](const Vec3d& vector) {
    const std::complex<double> flat(dot(vector, frame.x), dot(vector, frame.z));
    if (length(vector) > 0) votes += length(vector) * square(square(flat / length(vector)));
  };
  std::vector<std::pair<int, int>> edges;
  for (const Face& face : sheet.faces) {
    vote((1 / spacing) * area_vector(sheet.triangle(face)));
    for (int side = 0; side < 3; ++side) edges.emplace_back(std::minmax(face[side], face[(side + 1) % 3]));
  }
  std::ranges::sort(edges);
  for (const auto& edge : edges) {
    if (std::ranges::upper_bound(edges, edge) - std::ranges::lower_bound(edges, edge) == 1)
      vote(sheet.vertices[edge.second] - sheet.vertices[edge.first]);
  }
  const double angle = std::arg(votes) / 4;
  const Vec3d along = std::cos(angle) * frame.x + std::sin(angle) * frame.z;
  return {along, frame.y, cross(along, frame.y)};
}

/// Its cells are patches. It is not divided along an axis on which the sheet is only one tile across.
SheetLattice patch_lattice(const TriangleMesh& sheet, double spacing) {
  const Mat3d axes = sheet_axes(sheet, spacing);
  Bounds box = empty_bounds();
  for (const Vec3d& vertex : sheet.vertices) box = merged(box, transpose(axes) * vertex);
  SheetLattice lattice{axes * box.min, {}, splat(1)};
  for (int axis = 0; axis < 3; ++axis) {
    const double tiles = min(piece_count(extent(box)[axis], spacing), 1e8);
    if (tiles == 1) continue;
    lattice.counts[axis] = patches_along_tile * static_cast<int>(tiles);
    lattice.to_cells.column(axis) = (lattice.counts[axis] / extent(box)[axis]) * axes.column(axis);
  }
  return lattice;
}

/// Pieces that are connected within one block of cells.
PieceGroups block_groups(const PieceGraph& graph, const std::vector<Vec3i>& cells, int block_side) {
  std::map<std::array<int, 3>, int> numbers;
  PieceGroups blocks;
  blocks.reserve(cells.size());
  for (const Vec3i& cell : cells) {
    const std::array block{cell.x / block_side, cell.y / block_side, cell.z / block_side};
    blocks.push_back(numbers.try_emplace(block, static_cast<int>(numbers.size())).first->second);
  }
  return connected_groups(graph, blocks);
}

PieceGroups without_sliver_tiles(const PieceGraph& patches, PieceGroups tiles) {
  const PieceGroups hosts = sliver_groups(contracted(patches, tiles));
  for (int& tile : tiles) tile = tile < 0 ? tile : hosts[tile];
  return tiles;
}

/// One step of Lloyd's method, in which a patch can pass only to a tile that it touches. Says if any did.
bool relax_tiles(const PieceGraph& patches, PieceGroups& tiles) {
  std::vector<Piece> wholes(std::ranges::max(tiles) + 1);
  for (std::size_t patch = 0; patch < tiles.size(); ++patch) {
    if (tiles[patch] >= 0) wholes[tiles[patch]] = combined(wholes[tiles[patch]], patches.pieces[patch]);
  }
  const PieceGroups before = tiles;
  const auto offer = [&](int patch, int tile) {
    const Vec3d& place = patches.pieces[patch].centroid;
    if (length(wholes[tile].centroid - place) < 0.999 * length(wholes[tiles[patch]].centroid - place))
      tiles[patch] = tile;
  };
  for (const PieceGraph::Joint& joint : patches.joints) {
    if (before[joint.first] == before[joint.second]) continue;
    offer(joint.first, before[joint.second]);
    offer(joint.second, before[joint.first]);
  }
  return tiles != before;
}

/// One stays where nothing else joins its two sides.
void drop_corner_joints(PieceGraph& tiles, double shortest) {
  DisjointSets sets(tiles.pieces.size());
  for (const PieceGraph::Joint& joint : tiles.joints) {
    if (joint.size >= shortest) sets.join(joint.first, joint.second);
  }
  std::vector<PieceGraph::Joint> kept;
  for (const PieceGraph::Joint& joint : tiles.joints) {
    if (joint.size >= shortest || sets.find(joint.first) != sets.find(joint.second)) kept.push_back(joint);
    sets.join(joint.first, joint.second);
  }
  tiles.joints = std::move(kept);
}

PieceGraph in_order_of_place(const PieceGraph& graph) {
  std::vector<Bounds> boxes;
  boxes.reserve(graph.pieces.size());
  for (const Piece& piece : graph.pieces) boxes.push_back({piece.centroid, piece.centroid});
  const BoxTree tree(boxes);
  PieceGroups ranks(boxes.size());
  for (int rank = 0; rank < std::ssize(ranks); ++rank) ranks[tree.order()[rank]] = rank;
  return contracted(graph, ranks);
}

/// A patch is the shards that are connected within a cell, so the mesh's own triangles no longer show.
SheetShards sheet_patches(const TriangleMesh& sheet, double thickness, double spacing) {
  const SheetShards shards = cut_sheet(sheet, thickness, patch_lattice(sheet, spacing));
  const PieceGroups groups = block_groups(shards.graph, shards.cells, 1);
  SheetShards patches{contracted(shards.graph, groups)};
  patches.cells.resize(patches.graph.pieces.size());
  for (std::size_t shard = 0; shard < groups.size(); ++shard)
    patches.cells[groups[shard]] = shards.cells[shard];
  return patches;
}

PieceGraph tile_sheet(const TriangleMesh& sheet, double thickness, double spacing) {
  const auto [patches, cells] = sheet_patches(sheet, thickness, spacing);
  PieceGroups tiles = without_sliver_tiles(patches, block_groups(patches, cells, patches_along_tile));
  for (int round = 0; round < most_tile_relaxations; ++round) {
    if (!relax_tiles(patches, tiles)) break;
  }
  PieceGraph graph = contracted(patches, without_sliver_tiles(patches, connected_groups(patches, tiles)));
  drop_corner_joints(graph, shortest_tile_side * spacing);
  return in_order_of_place(graph);
}

}  // namespace

PieceGraph sheet_pieces(const TriangleMesh& mesh, double thickness, double spacing) {
  PieceGraph graph;
  for (const TriangleMesh& sheet : separate_sheets(mesh))
    append(graph, tile_sheet(sheet, thickness, spacing));
  return graph;
}

}  // namespace pliant
