#include "geometry/expectations.hpp"
#include "geometry/sampling.hpp"
#include "geometry/test_meshes.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

TEST(ThickSurface, ASheetBecomesASlabWithSquareEdges) {
  const ScratchFolder folder;
  const Shape shape = load_shell_shape(
      folder.write("a.obj", "v 0 0 0\nv 1 0 0\nv 1 0 1\nv 0 0 1\nf 1 2 3 4\n"), 0.2, {.scale = splat(2.0)});
  EXPECT_NEAR(volume(shape), 0.8, 1e-12);
  EXPECT_TRUE(near(bounds(shape).min, {0, -0.1, 0}));
  EXPECT_EQ(sample(shape, 0.1, Sampling::grid, 0).positions.size(), 800U);
}

TEST(ThickSurface, AClosedMeshBecomesAHollowShell) {
  const ScratchFolder folder;
  const Shape shape = load_shell_shape(folder.write("a.obj", obj_text(cube_mesh(-1, 1))), 0.4);
  // Steiner's formula for the outer solid, less the inner cube.
  const double exact = 8 + 24 * 0.2 + 6 * pi * 0.04 + 4 * pi / 3 * 0.008 - 1.6 * 1.6 * 1.6;
  EXPECT_NEAR(volume(shape), exact, 0.004 * exact);
  const Samples samples = sample(shape, 0.08, Sampling::poisson, 0);
  EXPECT_NEAR(static_cast<double>(samples.positions.size()) * std::pow(0.08, 3), exact, 0.01 * exact);
  for (const Vec3d& point : samples.positions) ASSERT_LT(abs(box_surface(point, splat(1.0)).distance), 0.2);
}

}  // namespace
}  // namespace pliant::test
