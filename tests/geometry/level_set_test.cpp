#include <nanovdb/NanoVDB.h>

#include <cstring>

#include "geometry/exclusion.hpp"
#include "geometry/expectations.hpp"
#include "geometry/level_set_collider.hpp"
#include "geometry/random.hpp"
#include "geometry/sampling.hpp"
#include "geometry/test_volumes.hpp"
#include "geometry/trilinear.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::AllOf;
using testing::HasSubstr;

/// Between the radii 0.5 and 1.
double hollow_ball(const Vec3d& point) { return abs(length(point) - 0.75) - 0.25; }

TEST(LevelSet, FillsAStretchedBall) {
  const ScratchFolder folder;
  const Shape shape = load_volume_shape(write_vdb(folder.path() / "a.vdb", {ball_grid(0.05)}), "",
                                        {.scale = {1, 2, 3}, .translation = {5, 0, 0}});
  EXPECT_NEAR(volume(shape), 8 * pi, 0.004 * 8 * pi);
  EXPECT_TRUE(near(bounds(shape).max, {6, 2, 3}, 1e-4));
  const Samples samples = sample(shape, 0.1, Sampling::poisson, 0);
  EXPECT_NEAR(static_cast<double>(samples.positions.size()), 8000 * pi, 80 * pi);
  for (const Vec3d& point : samples.positions)
    ASSERT_LT(length(Vec3d{point.x - 5, point.y / 2, point.z / 3}), 1);
}

TEST(LevelSet, ColliderHasTrueDistancesWhateverTheFilesVoxels) {
  const ScratchFolder folder;
  for (const auto& [source_voxel, cell_size] : {std::pair(0.08, 0.1), std::pair(0.025, 0.2)}) {
    const auto file = write_vdb(folder.path() / "a.vdb",
                                {{.name = "a", .voxel_size = source_voxel, .distance = hollow_ball}});
    const LevelSetCollider collider = load_level_set_collider(file, "", {.scale = splat(2.0)}, cell_size);
    const LevelSet& level_set = collider.level_set;
    EXPECT_GE(level_set.voxel_size, cell_size / 2);
    EXPECT_LT(collider.lost_share, 1e-3);

    struct alignas(32) Block {
      std::array<std::byte, 32> bytes;
    };
    std::vector<Block> aligned(level_set.nanovdb.size() / sizeof(Block) + 1);
    std::memcpy(aligned.data(), level_set.nanovdb.data(), level_set.nanovdb.size());
    const auto& tree = reinterpret_cast<const nanovdb::NanoGrid<float>*>(aligned.data())->tree();

    std::mt19937_64 engine(1);
    for (int trial = 0; trial < 20000; ++trial) {
      const Vec3d point = 7.0 * random_in_unit_cube(engine) - splat(3.5);
      const Vec3d place = (1 / level_set.voxel_size) * (point - collider.box.center - level_set.origin);
      const double exact = 2 * hollow_ball(0.5 * point), found = trilinear(level_set.voxel, place);
      const bool on_ridge = abs(length(point) - 1.5) < 2 * level_set.voxel_size;
      if (abs(exact) < level_set_reach * cell_size && !on_ridge) {
        ASSERT_NEAR(found, exact, 0.2 * cell_size);
      } else {
        ASSERT_GT(found * exact, 0);
      }
      const Vec3i index = cast<int>(place);
      ASSERT_EQ(tree.getValue({index.x, index.y, index.z}), level_set.voxel(index));
    }
  }
}

TEST(LevelSet, ExcludesItsInsideAndKeepsItsCavity) {
  const ScratchFolder folder;
  const auto file =
      write_vdb(folder.path() / "a.vdb", {{.name = "a", .voxel_size = 0.05, .distance = hollow_ball}});
  const LevelSetCollider collider = load_level_set_collider(file, "", {.translation = {0, 9, 0}}, 0.1);
  const Exclusion exclusion(collider.box, nullptr, std::make_shared<LevelSet>(collider.level_set), false);
  EXPECT_FALSE(exclusion.covers({0, 9, 0}, 0.1));
  EXPECT_TRUE(exclusion.covers({0, 9.75, 0}, 0));
  EXPECT_TRUE(exclusion.covers({1.09, 9, 0}, 0.1));
  EXPECT_FALSE(exclusion.covers({1.11, 9, 0}, 0.1));
}

TEST(LevelSet, NamesWhatIsWrongWithAFile) {
  const ScratchFolder folder;
  const auto file = folder.path() / "a.vdb";
  const auto expect_error = [&](const std::string& grid, const char* cause) {
    EXPECT_THAT(input_error([&] { load_volume_shape(file, grid); }),
                AllOf(HasSubstr("a.vdb: "), HasSubstr(cause)));
  };
  write_vdb(file, {{"smoke", TestGrid::Kind::fog}, {"flow", TestGrid::Kind::vectors}, ball_grid(0.2)});
  EXPECT_GT(volume(load_volume_shape(file, "")), 4);
  EXPECT_THAT(input_error([&] { load_level_set_collider(file, "", {}, 1e-4); }), HasSubstr("`scale`"));
  expect_error("smoke", "fog volume");
  expect_error("flow", "vec3s");
  expect_error("bal", "the file has 'smoke', 'flow', 'ball'");

  const std::string bytes = read_bytes(write_vdb(file, {ball_grid(0.2, "one"), ball_grid(0.2, "two")}));
  expect_error("", "several level sets");
  for (const std::size_t size : {std::size_t{10}, std::size_t{70}, bytes.size() / 3, bytes.size() - 1}) {
    folder.write("a.vdb", bytes.substr(0, size));
    expect_error("one", "cut short");
  }
  folder.write("a.vdb", "v 0 0 0");
  expect_error("", "not an OpenVDB file");
  write_vdb(file, {{.name = "a", .voxel_size = 0.5, .distance = [](const Vec3d&) { return std::nan(""); }}});
  expect_error("", "NaN");
  write_vdb(file, {{.name = "a", .voxel_size = 0.5, .distance = [](const Vec3d&) { return 1; }}});
  expect_error("", "empty");
}

}  // namespace
}  // namespace pliant::test
