#include "surface/ellipsoid_surface.hpp"

#include <limits>
#include <numbers>

#include "io/frame_formats.hpp"
#include "io/output_folder.hpp"
#include "io/sample_data.hpp"
#include "io/surface_files.hpp"
#include "pliant/error.hpp"
#include "run/threads.hpp"
#include "support/scratch_folder.hpp"
#include "surface/ellipsoid_bodies.hpp"
#include "surface/skinned_meshes.hpp"
#include "surface/surface_run.hpp"

namespace pliant::test {
namespace {

/// Lengths are in spacings.
class EllipsoidSurface : public testing::Test, protected EllipsoidBody {
 protected:
  RenderMesh mesh() const { return surface::ellipsoid_surface(frame, spacing, shape).mesh; }

  static double volume_of(const RenderMesh& made) { return enclosed_volume(made) / std::pow(spacing, 3); }

  /// Along the axes of `slant`.
  std::vector<Vec3d> vertices_of(const RenderMesh& made) const {
    std::vector<Vec3d> vertices(made.positions.size());
    for (std::size_t index = 0; index < vertices.size(); ++index)
      vertices[index] = (1 / spacing) * (transpose(slant) * vertex_at(made, index));
    return vertices;
  }

  /// Closed, and with Euler's characteristic of so many spheres, so without holes.
  static void expect_whole(const RenderMesh& made, std::size_t pieces = 1) {
    EXPECT_TRUE(faulty_edges(made).empty());
    EXPECT_EQ(piece_count(made), pieces);
    EXPECT_EQ(2 * made.positions.size(), made.triangles.size() + 4 * pieces);
  }

  void expect_plate(double thickness) const {
    const RenderMesh plate = mesh();
    expect_whole(plate);
    for (const Vec3d& vertex : vertices_of(plate)) {
      if (largest(abs(vertex)) > 2) continue;
      ASSERT_NEAR(2 * std::abs(vertex.y), thickness, 0.1 * thickness);
    }
  }

  void add_slanted(const Vec3d& center, const Vec3d& sides, const Vec3i& counts) {
    add_lattice(slant * center, scaled_columns(slant, sides), counts);
  }

  Mat3d slant = frame_around(normalized(Vec3d{0.3, 1, 0.45}));
  surface::ShapeOptions shape{.smoothing = 1};
};

TEST_F(EllipsoidSurface, ABoxKeepsItsSizeThoughItsOuterCellsAreSlivers) {
  add_slanted({}, splat(1.0), {8, 6, 6});
  add_slanted({0, 3.05, 0}, {1, 0.1, 1}, {8, 1, 6});
  const RenderMesh box = mesh();
  expect_whole(box);
  EXPECT_NEAR(volume_of(box) / (8 * 6.1 * 6), 1, 0.06);
  Vec3d low{}, high{};
  for (const Vec3d& vertex : vertices_of(box)) {
    low = min(low, vertex);
    high = max(high, vertex);
  }
  EXPECT_LT(largest(abs(low + Vec3d{4, 3, 3})), 0.1);
  EXPECT_LT(largest(abs(high - Vec3d{4, 3.1, 3})), 0.15);
}

TEST_F(EllipsoidSurface, ASheetIsAnEvenPlateOfItsThickness) {
  for (const double thickness : {0.06, 0.3, 1.0}) {
    frame = EllipsoidBody().frame;
    add_slanted({}, {1, thickness, 1}, {10, 1, 10});
    expect_plate(thickness);
  }
}

TEST_F(EllipsoidSurface, TheLeastThicknessFollowsTheVoxels) {
  add_slanted({}, {1, 0, 1}, {9, 1, 9});
  expect_plate(0.05);
  shape.voxel_size = 0.2;
  expect_plate(0.03);
}

TEST_F(EllipsoidSurface, ABentRodIsATubeOfItsRadius) {
  constexpr double bend = 20, radius = 0.1;
  slant = identity<double>();
  add_arc({}, bend, 31, side_for(radius), side_for(radius));
  const RenderMesh tube = mesh();
  expect_whole(tube);
  EXPECT_NEAR(volume_of(tube) / (31 * std::numbers::pi * square(radius)), 1, 0.15);
  for (const Vec3d& vertex : vertices_of(tube)) {
    if (std::min(vertex.x, vertex.y) < 3) continue;
    ASSERT_NEAR(std::hypot(std::hypot(vertex.x, vertex.y) - bend, vertex.z), radius, 0.2 * radius);
  }
}

TEST_F(EllipsoidSurface, ADrawnStrandDoesNotBead) {
  for (const int across : {1, 3}) {
    frame = EllipsoidBody().frame;
    add_slanted({}, {9, 1.0 / 3, 1.0 / 3}, {6, across, across});
    const RenderMesh strand = mesh();
    expect_whole(strand);
    const double radius = across / (3 * std::sqrt(std::numbers::pi));
    for (const Vec3d& vertex : vertices_of(strand)) {
      if (std::abs(vertex.x) > 9) continue;
      ASSERT_NEAR(std::hypot(vertex.y, vertex.z), radius, 0.15 * radius);
    }
  }
}

TEST_F(EllipsoidSurface, StripsPartAndASpeckStays) {
  add_slanted({0, 0, -1.5}, {1, 0.05, 1}, {6, 1, 2});
  add_slanted({0, 0, 1.5}, {1, 0.05, 1}, {6, 1, 2});
  add_slanted({0, 1.4, 1.5}, {1, 0.05, 1}, {6, 1, 2});
  add_piece({9, 0, 0}, {});
  expect_whole(mesh(), 4);
  shape.min_piece = 0.1;
  expect_whole(mesh(), 3);
}

TEST_F(EllipsoidSurface, ARodStaysOnASolidOrASheetHoweverTheVoxelsFall) {
  for (int pose = 0; pose < 24; ++pose) {
    frame = EllipsoidBody().frame;
    slant = frame_around(normalized(Vec3d{std::sin(pose), 1, std::cos(3 * pose)}));
    const double base = pose % 4 == 0 ? 1 : 0.05, width = pose % 3 == 0 ? 0.6 : 0.08;
    add_slanted({0, 0.1 * pose - base / 2, 0}, {1, base, 1}, {3, 1, 3});
    add_slanted({0.3, 0.1 * pose + 2, 0.2}, {width, 1, width}, {1, 4, 1});
    expect_whole(mesh());
  }
}

TEST_F(EllipsoidSurface, VerticesSpinWithTheBodyOnAnyNumberOfThreads) {
  add_slanted({}, splat(1.0), {4, 4, 4});
  const Vec3d spin{1, 2, 3};
  for (std::size_t point = 0; point < frame.ids.size(); ++point) {
    const auto& [x, y, z] = frame.positions[point];
    const Vec3f velocity = cast<float>(cross(spin, Vec3d{x, y, z}));
    frame.velocities[point] = {velocity.x, velocity.y, velocity.z};
  }
  const RenderMesh one = Threads(1).run([&] { return mesh(); }),
                   many = Threads(5).run([&] { return mesh(); });
  EXPECT_TRUE(one.positions == many.positions && one.velocities == many.velocities &&
              one.triangles == many.triangles);
  for (std::size_t vertex = 0; vertex < one.positions.size(); ++vertex) {
    const auto& [x, y, z] = one.velocities[vertex];
    ASSERT_LT(length(Vec3d{x, y, z} - cross(spin, vertex_at(one, vertex))), 0.15 * length(spin) * spacing);
  }
}

TEST_F(EllipsoidSurface, RefusesEllipsoidsThatAreMissingOrAbsurd) {
  EXPECT_TRUE(surface::ellipsoid_surface({}, spacing, {}).mesh.positions.empty());
  add_piece({}, 11.0 * slant);
  EXPECT_THAT([&] { mesh(); }, throws_with<InputError>("point 0 is far too large"));
  frame.attributes[0].values[1] = std::numeric_limits<float>::max();
  EXPECT_THAT([&] { mesh(); }, throws_with<InputError>("point 0 is far too large"));
  frame.attributes[0].values[1] = std::numeric_limits<float>::quiet_NaN();
  EXPECT_THAT([&] { mesh(); }, throws_with<InputError>("point 0 is not finite"));
  frame.attributes.clear();
  EXPECT_THAT([&] { mesh(); }, throws_with<InputError>("no attribute 'ellipsoid'"));
}

TEST_F(EllipsoidSurface, IsMadeFromFramesOfEveryFormatAndTakesNoRadius) {
  add_slanted({}, {1, 0.2, 1}, {4, 1, 4});
  for (const FrameFormat& format : frame_formats) {
    const ScratchFolder folder;
    RunRecord record = sample_record({"plate"});
    record.formats = {std::string(format.name)};
    record.bodies[0].solver = "elastons";
    record.bodies[0].spacing = spacing;
    OutputFolder(folder.path(), record, false).write_body(0, 0, frame);
    surface::RunOptions options{
        .shape = shape, .chosen_shape_options = {"smoothing", "voxel-size", "min-piece", "min-bubble"}};
    const auto run = [&] { return surface::surface_run(folder.path(), options, [](int, int) {}); };
    EXPECT_TRUE(run().at(0).warnings.empty());
    EXPECT_NEAR(volume_of(read_surface(folder.path() / "plate", 0).value_or(RenderMesh{})), volume_of(mesh()),
                1e-3);
    options.chosen_shape_options = {"radius", "stretch", "tether"};
    EXPECT_THAT(run, throws_with<InputError>("--radius, --stretch, --tether cannot apply", "ellipsoids"));
  }
}

}  // namespace
}  // namespace pliant::test
