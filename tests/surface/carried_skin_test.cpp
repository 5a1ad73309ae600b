#include "surface/skinned_meshes.hpp"

namespace pliant::test {
namespace {

constexpr double carried_radius = 0.42;

/// A ball's skin, of 12 `divisions`² triangles, around the tetrahedra of a lattice whose centres it holds.
FilledShape carried_ball(int divisions) {
  FilledShape shape = lattice_block(splat(divisions), 1);
  for (const Vec3d& vertex : shape.mesh.vertices)
    shape.carried_vertices.push_back(carried_radius * normalized(vertex + splat(1e-3)));
  shape.mesh = lattice_block({10, 10, 10}, 0.1).mesh;
  std::erase_if(shape.mesh.tets,
                [&](const Tet& tet) { return length(shape.mesh.center_of(tet)) > carried_radius; });
  return shape;
}

TEST(CarriedSkin, IsItselfAtFirstAndEveryPieceStaysClosed) {
  for (const int divisions : {2, 6, 20}) {
    SCOPED_TRACE(divisions);
    const FilledShape shape = carried_ball(divisions);
    const FragmentMesh rest = cut_into(shape, 30);
    Skinned skinned(rest);
    BodyFrame frame = at_rest(rest);
    RenderMesh mesh = skinned(frame);
    EXPECT_EQ(mesh.triangles.size(), shape.faces.size());
    EXPECT_EQ(mesh.positions.size(), shape.faces.size() / 2 + 2);
    EXPECT_EQ(mesh.uvs, shape.uvs);
    const double whole = enclosed_volume(mesh);
    std::mt19937_64 engine(divisions);
    for (const double chance : {0.1, 0.2, 0.3, 0.4, 0.5, 1.0}) {
      break_some(frame, chance, engine);
      mesh = skinned(frame);
      ASSERT_TRUE(faulty_edges(mesh).empty());
      EXPECT_NEAR(enclosed_volume(mesh), whole, 1e-6);
    }
    remove_particle(frame, 3);
    EXPECT_TRUE(faulty_edges(skinned(frame)).empty());
  }
}

TEST(CarriedSkin, CracksStayUnderItAndNearTheirFragments) {
  const FragmentMesh rest = cut_into(carried_ball(20), 30);
  for (const auto& [corners, fragments] : rest.interfaces) {
    for (const int vertex : corners) {
      ASSERT_LT(length(rest.vertices[vertex]), carried_radius + 1e-9);
      for (const int fragment : fragments)
        ASSERT_LT(length(rest.vertices[vertex] - rest.centers[fragment]), 0.35);
    }
  }
}

TEST(CarriedSkin, IsOpenOnlyAtItsOwnHole) {
  FilledShape shape = carried_ball(12);
  shape.uvs.clear();
  std::erase_if(shape.faces, [&](const Face& face) { return shape.carried_vertices[face[0]].y < -0.3; });
  const FragmentMesh rest = cut_into(shape, 30);
  Skinned skinned(rest);
  BodyFrame frame = at_rest(rest);
  EXPECT_EQ(skinned(frame).triangles.size(), shape.faces.size());
  frame.edges.clear();
  const RenderMesh mesh = skinned(frame);
  EXPECT_EQ(mesh.triangles.size() - crack_count(mesh), shape.faces.size());
  for (const auto& [start, end] : faulty_edges(mesh)) ASSERT_LT(vertex_at(mesh, start).y, -0.15);
}

}  // namespace
}  // namespace pliant::test
