// From a scene to the files of its visual mesh.

#include <gmock/gmock.h>

#include "io/layout.hpp"
#include "io/surface_files.hpp"
#include "run/run.hpp"
#include "shape_matching/helpers.hpp"
#include "surface/skinned_meshes.hpp"
#include "surface/surface_run.hpp"

namespace pliant::test {
namespace {

namespace fs = std::filesystem;

/// A cube of 40 cm whose texture coordinates are x + 0.5 and y + z + 0.5.
std::string textured_cube() {
  std::string text;
  for (int k = 0; k < 8; ++k) {
    const Vec3d p = 0.4 * cast<double>(Vec3i{k & 1, k >> 1 & 1, k >> 2}) - splat(0.2);
    text += fmt::format("v {} {} {}\nvt {} {}\n", p.x, p.y, p.z, p.x + 0.5, p.y + p.z + 0.5);
  }
  for (const auto& [a, b, c, d] : std::vector<std::array<int, 4>>{
           {1, 3, 4, 2}, {5, 6, 8, 7}, {1, 2, 6, 5}, {3, 7, 8, 4}, {1, 5, 7, 3}, {2, 4, 8, 6}})
    text += fmt::format("f {0}/{0} {1}/{1} {2}/{2} {3}/{3}\n", a, b, c, d);
  return text;
}

class SmashedCube : public ::testing::Test {
 protected:
  void run(int frames) {
    scratch.write("cube.obj", textured_cube());
    const Scene scene = Scene::parse(matched_cube + R"(
      velocity = [0, -5, 0]
      [[colliders]]
      shape = { type = "sphere", center = [0.02, -0.33, 0], radius = 0.12 }
    )",
                                     scratch.path() / "scene.toml",
                                     {"bodies.0.shape={type=mesh,file='cube.obj'}",
                                      "materials.m.plasticity=rankine", "materials.m.tensile_strength=3e4",
                                      "simulation.fps=50", fmt::format("simulation.frames={}", frames)});
    run_scene(scene, {.backend = "cpu"}, {.folder = out, .resume = true}, {});
  }

  ScratchFolder scratch;
  fs::path out = scratch.path() / "out";
};

TEST_F(SmashedCube, IsClosedInEveryFrameAndKeepsItsTexture) {
  run(10);
  surface::surface_run(out, {}, [](int, int) {});
  const RenderMesh first = read_surface(out / "body", 0).value();
  EXPECT_EQ(crack_count(first), 0);
  EXPECT_NEAR(enclosed_volume(first), 0.064, 1e-6);
  for (std::size_t corner = 0; corner < first.uvs.size(); ++corner) {
    const Vec3d p = vertex_at(first, first.triangles[corner / 3][corner % 3]);
    ASSERT_NEAR(first.uvs[corner][0], p.x + 0.5, 1e-5);
    ASSERT_NEAR(first.uvs[corner][1], p.y + p.z + 0.5, 1e-5);
  }
  RenderMesh mesh;
  for (int frame = 0; frame <= 10; ++frame) {
    mesh = read_surface(out / "body", frame).value();
    EXPECT_THAT(faulty_edges(mesh), ::testing::IsEmpty()) << frame;
    ASSERT_EQ(mesh.uvs.size(), 3 * mesh.triangles.size());
    EXPECT_TRUE(std::equal(first.uvs.begin(), first.uvs.end(), mesh.uvs.begin())) << frame;
  }
  EXPECT_GT(piece_count(mesh), 3);
  EXPECT_NEAR(enclosed_volume(mesh), 0.064, 0.002);
}

TEST_F(SmashedCube, AResumedRunMakesALostMeshAgain) {
  run(1);
  const fs::path file = out / "body" / fragment_file_name;
  const std::string whole = read_bytes(file);
  fs::resize_file(file, whole.size() / 2);
  run(2);
  EXPECT_TRUE(read_bytes(file) == whole);
}

}  // namespace
}  // namespace pliant::test
