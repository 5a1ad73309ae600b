#include "io/layout.hpp"
#include "io/output_folder.hpp"
#include "io/sample_data.hpp"
#include "io/sample_forms.hpp"
#include "io/surface_files.hpp"
#include "io/uv_file.hpp"
#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"
#include "surface/skinned_meshes.hpp"
#include "surface/surface_run.hpp"

namespace pliant::test {
namespace {

/// A solid, a textured sheet, hair and a body of points. They lose points in frame 1, and are gone in
/// frame 2.
class FormRun : public testing::Test {
 protected:
  FormRun() {
    RunRecord record = sample_record({"block", "flag", "hair", "dust"});
    record.frames = 2;
    record.bodies[0].solver = "fem";
    record.bodies[1].solver = "cloth";
    record.bodies[1].has_uvs = true;
    record.bodies[2].solver = "hair";
    record.bodies[2].radius = 0.1;
    OutputFolder output(folder.path(), record, false);
    const std::array bodies{cube_frame(0.5), sheet_frame(1, 3), strand_and_loop()};
    for (std::size_t body = 0; body < bodies.size(); ++body) {
      output.write_body(body, 0, bodies[body]);
      output.write_body(body, 1, without_points(bodies[body], {1, 4}));
      output.write_body(body, 2, BodyFrame{});
    }
    output.write_body(3, 0, sample_frame(1));
    // A corner's UV is its x and y. The faces are listed from another corner than in the frames.
    for (const auto& [a, b, c] : bodies[1].faces) {
      texture.faces.push_back({int(b), int(c), int(a)});
      for (const std::uint32_t point : {b, c, a})
        texture.uvs.push_back({float(bodies[1].positions[point][0]), float(bodies[1].positions[point][1])});
    }
    output.write_uvs(1, texture);
  }

  std::vector<surface::BodyReport> run() const {
    return surface::surface_run(folder.path(), options, [](int, int) {});
  }
  RenderMesh mesh_of(const char* body, int frame) const {
    return read_surface(folder.path() / body, frame).value_or(RenderMesh{});
  }

  ScratchFolder folder;
  FaceUvs texture;
  surface::RunOptions options{.bodies = {"block", "flag", "hair"}};
};

TEST_F(FormRun, GivesASolidItsOwnFacesWithoutInnerPointsAndHairItsTubes) {
  run();
  const RenderMesh block = mesh_of("block", 0);
  EXPECT_EQ(block.positions.size(), 8);
  EXPECT_EQ(block.velocities.at(0)[0], 1);
  EXPECT_TRUE(faulty_edges(block).empty());
  EXPECT_NEAR(enclosed_volume(block), 1, 1e-6);
  EXPECT_TRUE(block.uvs.empty() && block.cracks.empty());
  EXPECT_NEAR(enclosed_volume(mesh_of("hair", 0)), 6 * 0.0283, 1e-3);
  EXPECT_EQ(piece_count(mesh_of("hair", 1)), 1);
}

TEST_F(FormRun, KeepsUvsOnTheirCornersAsFacesAreRemoved) {
  for (const SurfaceFormat& format : surface_formats) {
    options.format = format.name;
    EXPECT_EQ(run().at(1).surfaces, 3);
    for (const auto& [frame, faces] : {std::pair(0, 18), {1, 12}, {2, 0}}) {
      const RenderMesh flag = mesh_of("flag", frame);
      ASSERT_EQ(flag.uvs.size(), 3 * faces);
      for (std::size_t corner = 0; corner < flag.uvs.size(); ++corner) {
        const auto& position = flag.positions[flag.triangles[corner / 3][corner % 3]];
        EXPECT_EQ(flag.uvs[corner], (std::array{position[0], position[1]}));
      }
    }
  }
}

TEST_F(FormRun, SaysThatShapeOptionsDoNotApply) {
  options.chosen_shape_options = {"radius", "smoothing"};
  EXPECT_THAT([&] { run(); }, throws_with<InputError>("--radius, --smoothing cannot apply to body 'block'"));
  options.bodies.clear();
  const std::vector<surface::BodyReport> reports = run();
  EXPECT_THAT(reports.at(2).warnings, testing::ElementsAre(testing::HasSubstr("its own radius")));
  EXPECT_TRUE(reports.at(3).warnings.empty());
}

TEST_F(FormRun, NamesUvsThatAreMissingOrDoNotFit) {
  const std::filesystem::path file = folder.path() / "flag" / uv_file_name;
  texture.faces[0][0] = 99;
  write_uv_file(file, texture);
  EXPECT_THAT([&] { run(); }, throws_with<InputError>("frame_0000.vtu", "uvs.pliant lacks"));
  std::filesystem::remove(file);
  EXPECT_THAT([&] { run(); }, throws_with<InputError>(file.string()));
}

}  // namespace
}  // namespace pliant::test
