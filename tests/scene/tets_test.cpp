#include "geometry/sampling.hpp"
#include "geometry/tet_fixtures.hpp"
#include "scene/small_scene.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

SceneDescription scene_beside(const ScratchFolder& folder, const Overrides& overrides) {
  return Scene::parse(std::string(small_scene) + floor_collider, folder.path() / "scene.toml", overrides)
      .description();
}

TEST(TetsShape, IsABodyThatIsSampledWithin) {
  const ScratchFolder folder;
  TetMesh wedge = cube_tets();  // the half where x > y
  wedge.tets = {wedge.tets[0], wedge.tets[4], wedge.tets[5]};
  folder.write("a.mesh", medit_file(wedge));
  const Shape shape =
      scene_beside(folder, {"bodies.0.shape={type=tets,file='a.mesh'}", "bodies.0.scale=[1,1,2]",
                            "bodies.0.rotate=[0,0,90]", "bodies.0.translate=[1000,0,0]"})
          .bodies.at(0)
          .shape;
  EXPECT_NEAR(volume(shape), 1, 1e-14);
  EXPECT_TRUE(near(bounds(shape).min, {999, 0, 0}));
  EXPECT_TRUE(near(bounds(shape).max, {1000, 1, 2}));
  const Samples samples = sample(shape, 0.05, Sampling::poisson, 1);
  EXPECT_NEAR(double(samples.positions.size()), 8000, 80);
  for (const Vec3d& point : samples.positions) ASSERT_GE(point.y, 1000 - point.x);
}

TEST(TetsShape, CollidesWithItsBoundary) {
  const ScratchFolder folder;
  folder.write("a.vtk", vtk_file(true, Encoding::big_endian));
  const ColliderDescription collider =
      scene_beside(folder, {"colliders.0.shape={type=tets,file='a.vtk'}", "colliders.0.scale=2",
                            "colliders.0.rotate=[0,0,90]"})
          .colliders.at(0);
  EXPECT_EQ(collider.mesh->triangles.size(), 12U);
  EXPECT_TRUE(near(collider.shape.center, {-1, 1, 1}));
  EXPECT_TRUE(near(collider.shape.half_size, {1, 1, 1}, 1e-6));
}

TEST(TetsShape, DependsOnBothOfTetgensFiles) {
  const ScratchFolder folder;
  const auto nodes = folder.write("a.node", node_file(1)), elements = folder.write("a.ele", ele_file(1));
  std::vector<std::filesystem::path> files;
  for (const Setting& setting : scene_beside(folder, {"bodies.0.shape={type=tets,file='a.ele'}"}).settings) {
    files.insert(files.end(), setting.files.begin(), setting.files.end());
  }
  EXPECT_THAT(files, testing::ElementsAre(nodes, elements));
}

TEST(TetsShape, NamesItsOwnerInErrors) {
  const std::string shape = "bodies.0.shape={type=tets,file='absent.msh'}";
  EXPECT_THAT(error_with("", {shape}),
              AllOf(HasSubstr("body 'ball'"), HasSubstr("absent.msh: no such file")));
  EXPECT_THAT(error_with("", {shape, "bodies.0.thickness=1"}), HasSubstr("only with a mesh"));
}

}  // namespace
}  // namespace pliant::test
