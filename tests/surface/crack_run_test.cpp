#include "io/output_folder.hpp"
#include "io/rest_file.hpp"
#include "io/sample_data.hpp"
#include "io/surface_files.hpp"
#include "io/vtu_frame.hpp"
#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"
#include "surface/skinned_meshes.hpp"
#include "surface/surface_run.hpp"
#include "surface/torn_bodies.hpp"

namespace pliant::test {
namespace {

/// A cube that parts in frame 1 and closes again in frame 2, beside a body that cannot crack.
class CrackRun : public testing::Test {
 protected:
  CrackRun() {
    record.frames = 2;
    record.bodies[0].spacing = 0.1;
    record.bodies[0].crack_stretch = 2;
    OutputFolder output(folder.path(), record, false);
    output.write_rest_shape(0, rest);
    for (int frame = 0; frame <= 2; ++frame)
      output.write_body(0, frame, moved_frame(rest.points, parting({1, 0, 0}, {frame == 1 ? 1.0 : 0, 0, 0})));
    output.write_body(1, 0, sample_frame(1));
  }

  std::vector<surface::BodyReport> mesh_all() const {
    return surface::surface_run(folder.path(), options, [](int, int) {});
  }

  RenderMesh last_mesh() const {
    mesh_all();
    return read_surface(files, 2).value_or(RenderMesh{});
  }

  const RestShape rest =
      particles_in(centered_primitive(PrimitiveKind::box, splat(0.3)), 0.1, Sampling::grid);
  RunRecord record = sample_record({"cube", "dust"});
  ScratchFolder folder;
  const std::filesystem::path files = folder.path() / "cube";
  surface::RunOptions options{.bodies = {"cube"}, .first_frame = 2};
};

TEST_F(CrackRun, RemembersABreakFromBeforeTheFirstFrameInEveryFormat) {
  for (const SurfaceFormat& format : surface_formats) {
    options.format = format.name;
    const RenderMesh mesh = last_mesh();
    EXPECT_EQ(piece_count(mesh), 2);
    EXPECT_GT(crack_count(mesh), 0);
    EXPECT_NEAR(enclosed_volume(mesh), 0.6 * 0.6 * 0.6, 1e-6);
  }
  options.stretch = 100;
  EXPECT_EQ(crack_count(last_mesh()), 0);
}

TEST_F(CrackRun, APointSurfaceOptionGivesAPointSurface) {
  options.chosen_shape_options = {"smoothing"};
  EXPECT_FALSE(last_mesh().cracks.empty());
  options.chosen_shape_options = {"smoothing", "radius"};
  EXPECT_TRUE(last_mesh().cracks.empty());
  options.chosen_shape_options = {"radius", "stretch"};
  EXPECT_THAT([&] { mesh_all(); }, throws_with<InputError>("--stretch cannot apply to body 'cube'"));
}

TEST_F(CrackRun, SaysWhichBodiesCannotCrack) {
  options = {.chosen_shape_options = {"stretch"}};
  const std::vector<surface::BodyReport> reports = mesh_all();
  EXPECT_TRUE(reports.at(0).warnings.empty());
  EXPECT_THAT(reports.at(1).warnings, testing::ElementsAre(testing::HasSubstr("cracks = true")));
}

TEST_F(CrackRun, NamesAFrameThatDoesNotFit) {
  const auto expect_refusal = [&](int frame, const BodyFrame& points, const char* cause) {
    const std::filesystem::path file = files / ("frame_000" + std::to_string(frame) + ".vtu");
    write_vtu_frame(file, points, 0);
    EXPECT_THAT([&] { mesh_all(); }, throws_with<InputError>(file.string(), cause));
  };
  BodyFrame points = moved_frame(rest.points, unmoved);
  std::ranges::fill(points.attributes[0].values, 0);
  expect_refusal(2, points, "not a turn");
  points.attributes.clear();
  expect_refusal(1, points, "no attribute 'orientation'");
  expect_refusal(0, moved_frame(rest.points, parting({1, 0, 0}, {1, 0, 0})), "different runs");
}

TEST_F(CrackRun, NamesAShapeAtRestThatIsDamagedOrMissing) {
  const std::filesystem::path file = files / "rest.pliant";
  std::string bytes = read_bytes(file);
  bytes[bytes.size() / 2] ^= 1;
  folder.write("cube/rest.pliant", bytes);
  EXPECT_THAT([&] { mesh_all(); }, throws_with<InputError>(file.string(), "checksum"));
  RestShape stray = rest;
  stray.skin.mesh.faces[0][0] = int(rest.skin.mesh.vertices.size());
  write_rest_file(file, stray);
  EXPECT_THAT([&] { mesh_all(); }, throws_with<InputError>(file.string(), "do not fit"));
  std::filesystem::remove(file);
  EXPECT_THAT([&] { mesh_all(); }, throws_with<InputError>(file.string(), "--resume"));
}

TEST_F(CrackRun, OverwritingRemovesTheShapeAtRestButNoFileOfTheUsers) {
  const OutputFolder emptied(folder.path(), record, true);
  EXPECT_FALSE(std::filesystem::exists(files / "rest.pliant"));
  folder.write("cube/rest.pliant", "mine");
  EXPECT_THAT([&] { OutputFolder(folder.path(), record, true); }, throws_with<InputError>("in the way"));
}

}  // namespace
}  // namespace pliant::test
