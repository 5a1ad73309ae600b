#include "pliant/error.hpp"
#include "surface/skinned_meshes.hpp"

namespace pliant::test {
namespace {

/// Figure 2 of Choi 2014 in three dimensions: three tetrahedra around the edge from vertex 0 to vertex 1,
/// which stands for the paper's inner vertex. Each pair also shares one of the outer vertices.
FragmentMesh three_wedges() {
  FilledShape shape;
  shape.mesh = {{{0, 0, -1}, {0, 0, 1}, {2, 0, 0}, {-1, 2, 0}, {-1, -2, 0}},
                {{0, 1, 2, 3}, {0, 1, 3, 4}, {0, 1, 4, 2}}};
  Fragments fragments{.of_tet = {0, 1, 2}, .links = {{0, 1}, {0, 2}, {1, 2}}};
  for (const Tet& tet : shape.mesh.tets) {
    fragments.items.push_back({.center = shape.mesh.center_of(tet)});
    shape.faces.insert(shape.faces.end(), {face_of(tet, 0), face_of(tet, 1)});
  }
  return make_fragment_mesh(shape, fragments);
}

std::size_t copies_at(const RenderMesh& mesh, const Vec3d& place) {
  std::size_t count = 0;
  for (std::size_t vertex = 0; vertex < mesh.positions.size(); ++vertex)
    count += length(vertex_at(mesh, vertex) - place) < 1e-5 ? 1 : 0;
  return count;
}

TEST(VisualMesh, SplitsAVertexOnlyOnceItsFragmentsAreApart) {
  const FragmentMesh rest = three_wedges();
  Skinned skinned(rest);
  BodyFrame frame = at_rest(rest);
  // For each number of links left: copies of the five vertices, crack faces and pieces.
  using Counts = std::vector<std::size_t>;
  for (const Counts& expected : {Counts{1, 1, 1, 1, 1, 0, 1}, Counts{1, 1, 1, 1, 2, 2, 1},
                                 Counts{2, 2, 2, 1, 2, 4, 2}, Counts{3, 3, 2, 2, 2, 6, 3}}) {
    const RenderMesh mesh = skinned(frame);
    Counts found;
    for (const Vec3d& vertex : rest.vertices) found.push_back(copies_at(mesh, vertex));
    found.insert(found.end(), {crack_count(mesh), piece_count(mesh)});
    EXPECT_EQ(found, expected);
    EXPECT_TRUE(faulty_edges(mesh).empty());
    EXPECT_NEAR(enclosed_volume(mesh), 4, 1e-5);
    if (!frame.edges.empty()) frame.edges.pop_back();
  }
}

TEST(VisualMesh, APieceDoesNotFollowParticlesThatItHasLost) {
  const FragmentMesh rest = three_wedges();
  BodyFrame frame = at_rest(rest);
  frame.edges = {{0, 1}};
  frame.positions[2][2] += 10;
  const RenderMesh mesh = Skinned(rest)(frame);
  EXPECT_EQ(mesh.positions.size(), 9);
  for (const Vec3d& vertex : rest.vertices) EXPECT_EQ(copies_at(mesh, vertex), 1);
  for (const int vertex : {0, 1, 2, 4})
    EXPECT_EQ(copies_at(mesh, rest.vertices[vertex] + Vec3d{0, 0, 10}), 1);
}

class BrokenBlock : public testing::Test {
 protected:
  const FilledShape shape = lattice_block({8, 7, 6}, 0.1);
  const Fragments fragments = make_fragments(shape.mesh, 40, 1);
  const FragmentMesh rest = make_fragment_mesh(shape, fragments, false);
  Skinned skinned{rest};
  BodyFrame frame = at_rest(rest);
  std::mt19937_64 engine{5};
};

TEST_F(BrokenBlock, IsTheSkinItselfUntilALinkBreaks) {
  const RenderMesh mesh = skinned(frame);
  ASSERT_EQ(mesh.triangles.size(), shape.faces.size());
  EXPECT_EQ(mesh.positions.size(), shape.faces.size() / 2 + 2);
  EXPECT_EQ(mesh.uvs, shape.uvs);
  EXPECT_EQ(crack_count(mesh), 0);
  for (std::size_t corner = 0; corner < 3 * shape.faces.size(); ++corner) {
    const Vec3d expected = shape.mesh.vertices[shape.faces[corner / 3][corner % 3]];
    ASSERT_LT(length(vertex_at(mesh, mesh.triangles[corner / 3][corner % 3]) - expected), 1e-6);
  }
}

TEST_F(BrokenBlock, StaysClosedAndKeepsItsVolumeAndUvs) {
  RenderMesh mesh;
  while (!frame.edges.empty()) {
    break_some(frame, frame.edges.size() > 20 ? 0.12 : 0.6, engine);
    mesh = skinned(frame);
    ASSERT_TRUE(faulty_edges(mesh).empty()) << frame.edges.size();
    EXPECT_NEAR(enclosed_volume(mesh), 0.8 * 0.7 * 0.6, 1e-6);
    ASSERT_EQ(mesh.uvs.size(), 3 * mesh.triangles.size());
    ASSERT_EQ(mesh.triangles.size() - crack_count(mesh), shape.faces.size());
    for (std::size_t corner = 0; corner < 3 * shape.faces.size(); ++corner) {
      const Vec3d place = vertex_at(mesh, mesh.triangles[corner / 3][corner % 3]);
      ASSERT_LT(abs(mesh.uvs[corner][0] - place.x) + abs(mesh.uvs[corner][1] - place.y), 1e-6);
    }
  }
  EXPECT_EQ(piece_count(mesh), fragments.items.size());
}

TEST_F(BrokenBlock, HasACopyOfAVertexForEachGroupOfLinkedFragmentsAroundIt) {
  break_some(frame, 0.6, engine);
  const RenderMesh mesh = skinned(frame);
  std::vector<std::set<int>> around(shape.mesh.vertices.size());
  for (std::size_t corner = 0; corner < 4 * shape.mesh.tets.size(); ++corner)
    around[shape.mesh.tets[corner / 4][corner % 4]].insert(fragments.of_tet[corner / 4]);
  for (std::size_t vertex = 0; vertex < around.size(); ++vertex) {
    DisjointSets sets(fragments.items.size());
    for (const auto& [a, b] : frame.edges) {
      if (around[vertex].contains(int(a)) && around[vertex].contains(int(b))) sets.join(int(a), int(b));
    }
    std::set<int> groups;
    for (const int fragment : around[vertex]) groups.insert(sets.find(fragment));
    // A whole vertex may be hidden inside.
    ASSERT_EQ(max<std::size_t>(copies_at(mesh, shape.mesh.vertices[vertex]), 1), groups.size());
  }
}

TEST_F(BrokenBlock, SmoothedCracksHaveLessAreaAndTheSameVolume) {
  frame.edges.clear();
  const auto area_of = [](const RenderMesh& mesh) {
    double total = 0;
    for (std::size_t face = 0; face < mesh.triangles.size(); ++face)
      total += mesh.cracks[face] * length(area_vector(face_at(mesh, face)));
    return total;
  };
  const RenderMesh smooth = Skinned(make_fragment_mesh(shape, fragments))(frame);
  EXPECT_LT(area_of(smooth), 0.9 * area_of(skinned(frame)));
  EXPECT_NEAR(enclosed_volume(smooth), 0.8 * 0.7 * 0.6, 1e-6);
}

TEST_F(BrokenBlock, DependsOnlyOnWhichLinksAreBroken) {
  frame = posed(rest, [](const Vec3d& p) { return p + Vec3d{p.y * p.y, p.x * p.z, 0}; });
  for (int step = 0; step < 8; ++step) {
    break_some(frame, 0.15, engine);
    const RenderMesh gradual = skinned(frame), sudden = Skinned(rest)(frame);
    ASSERT_EQ(gradual.triangles, sudden.triangles);
    ASSERT_EQ(gradual.positions, sudden.positions);
  }
}

TEST_F(BrokenBlock, ABreakChangesOnlyAFewSlices) {
  surface::VisualMesh mesh(rest);
  EXPECT_TRUE(mesh.update(frame.ids, frame.edges).empty());
  frame.edges.pop_back();
  EXPECT_LT(mesh.update(frame.ids, frame.edges).size(), mesh.tables().slices.size() / 8);
}

TEST_F(BrokenBlock, RemovedParticlesLeaveClosedPieces) {
  double volume = 0.8 * 0.7 * 0.6;
  while (!frame.ids.empty()) {
    const auto place = std::uint32_t(engine() % frame.ids.size());
    volume -= fragments.items[frame.ids[place]].volume;
    remove_particle(frame, place);
    break_some(frame, 0.03, engine);
    const RenderMesh mesh = skinned(frame);
    ASSERT_TRUE(faulty_edges(mesh).empty());
    EXPECT_NEAR(enclosed_volume(mesh), volume, 1e-6);
    EXPECT_EQ(mesh.positions.empty(), frame.ids.empty());
  }
}

TEST_F(BrokenBlock, RefusesAFrameThatDoesNotFit) {
  BodyFrame stranger = frame, bare = frame, later = frame;
  stranger.ids.back() = 1000;
  bare.attributes.clear();
  EXPECT_THROW(Skinned{rest}(stranger), InputError);
  EXPECT_THROW(Skinned{rest}(bare), InputError);
  later.edges.pop_back();
  skinned(later);
  EXPECT_THROW(skinned(frame), InputError);
}

}  // namespace
}  // namespace pliant::test
