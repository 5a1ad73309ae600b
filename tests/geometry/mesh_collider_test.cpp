#include "geometry/mesh_collider.hpp"

#include "geometry/exclusion.hpp"
#include "geometry/expectations.hpp"
#include "geometry/file_sequence.hpp"
#include "geometry/test_meshes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::HasSubstr;

Exclusion exclusion_of(const TriangleMesh& mesh, double thickness, bool hollow) {
  const ScratchFolder folder;
  const MeshCollider collider = load_mesh_collider({folder.write("a.obj", obj_text(mesh))}, {}, thickness);
  return {collider.box, std::make_shared<MeshSurface>(collider.surface), nullptr, hollow};
}

TEST(MeshCollider, PlacesOneTriangleAndDropsTheDegenerate) {
  const ScratchFolder folder;
  const auto file =
      folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 0 1 0\nv 9 0 0\nf 1 2 4\nf 1 2 3\nf 1 1 2\nf 3 2 1\n");
  const MeshCollider collider =
      load_mesh_collider({file}, {{2, 4, 1}, rotation_matrix({0, 0, pi / 2}), {10, 0, 0}}, 0.5);
  ASSERT_EQ(collider.surface.triangles.size(), 1U);
  ASSERT_EQ(collider.surface.frames.at(0).size(), 3U);
  const Vec3f vertex = collider.surface.frames[0][collider.surface.triangles[0][1]];
  EXPECT_TRUE(near(collider.box.center + collider.box.axes * cast<double>(vertex), {10, 2, 0}));
  EXPECT_TRUE(near(collider.box.half_size, {1.25, 2.25, 0.25}, 1e-6));
}

TEST(MeshCollider, KeepsVerticesApartThatCoincideInOnlySomeFrames) {
  const ScratchFolder folder;
  for (const auto& [number, lift] : {std::pair(9, 0), std::pair(10, 2), std::pair(11, 0)}) {
    folder.write(fmt::format("a_{}.obj", number),
                 fmt::format("v 0 0 0\nv 1 0 0\nv 0 1 0\nv 1 0 {}\nv 1 1 0\nf 1 2 3\nf 4 5 3\n", lift));
  }
  const MeshSurface surface = load_mesh_collider(list_sequence(folder.path() / "a_#.obj"), {}, 0).surface;
  ASSERT_EQ(surface.frames.size(), 3U);
  for (int frame = 0; frame < 3; ++frame) {
    const std::vector<Vec3f>& vertices = surface.frames[frame];
    ASSERT_EQ(vertices.size(), 5U);
    EXPECT_EQ(vertices[surface.triangles[1][0]].z - vertices[surface.triangles[0][1]].z, frame == 1 ? 2 : 0);
  }
}

TEST(MeshCollider, RefusesAGapOrNewTopologyButNotAQuadThatTurnsConcave) {
  const ScratchFolder folder;
  const auto error = [&] {
    return input_error([&] { load_mesh_collider(list_sequence(folder.path() / "a##.obj"), {}, 0); });
  };
  folder.write("a1.obj", "unread");
  EXPECT_THAT(error(), HasSubstr("there is 'a1.obj'"));
  folder.write("a01.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n");
  folder.write("a03.obj", "v 0 0 0\nv 0.2 0.8 0\nv 1 1 0\nv 0 1 0\nf 1 2 3 4\n");
  EXPECT_THAT(error(), HasSubstr("a02.obj: no such file, which leaves a gap"));
  folder.write("a02.obj", "v 0 0 0\nv 1 0 0\nv 1 1 0\nv 0 1 0\nf 2 3 4 1\n");
  EXPECT_THAT(error(), HasSubstr("a02.obj: the topology differs"));
  folder.write("a02.obj", read_bytes(folder.path() / "a01.obj"));
  EXPECT_EQ(error(), "no error");
}

TEST(Exclusion, OnlyClosedShellsHaveAnInside) {
  TriangleMesh cup = cube_mesh(0, 1);
  EXPECT_TRUE(exclusion_of(cup, 0, false).covers(splat(0.5), 0));
  EXPECT_FALSE(exclusion_of(cup, 0, true).covers(splat(0.5), 0));
  EXPECT_FALSE(exclusion_of(joined(cup, flipped(cube_mesh(0.1, 0.9))), 0, false).covers(splat(0.5), 0));
  cup.faces.resize(10);
  EXPECT_FALSE(exclusion_of(cup, 0, false).covers(splat(0.5), 0));
}

TEST(Exclusion, ReachesHalfTheThicknessAndTheMargin) {
  const Exclusion walls = exclusion_of(cube_mesh(0, 1), 0.2, true);
  for (const double side : {-1, 1}) {
    EXPECT_TRUE(walls.covers({0.149 * side, 0.5, 0.4}, 0.05));
    EXPECT_FALSE(walls.covers({0.151 * side, 0.5, 0.4}, 0.05));
  }
  EXPECT_TRUE(walls.covers(splat(-0.149 / sqrt(3.0)), 0.05));
  EXPECT_FALSE(walls.covers(splat(-0.151 / sqrt(3.0)), 0.05));
  const Exclusion floor({}, nullptr, nullptr, false);
  EXPECT_TRUE(floor.covers({7, 0.09, 0}, 0.1));
  EXPECT_FALSE(floor.covers({7, 0.11, 0}, 0.1));
}

}  // namespace
}  // namespace pliant::test
