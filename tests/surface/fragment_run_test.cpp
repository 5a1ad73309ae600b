#include "io/output_folder.hpp"
#include "io/sample_data.hpp"
#include "io/surface_files.hpp"
#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"
#include "surface/skinned_meshes.hpp"
#include "surface/surface_run.hpp"

namespace pliant::test {
namespace {

/// A block that is whole, cracked and then shattered, beside a body of points.
class FragmentRun : public testing::Test {
 protected:
  FragmentRun() {
    RunRecord record = sample_record({"block", "dust"});
    record.frames = 2;
    record.bodies[0].solver = "shape_matching";
    const FragmentMesh rest = cut_into(shape, 12);
    fragments = rest.centers.size();
    OutputFolder output(folder.path(), record, false);
    output.write_fragments(0, rest);
    BodyFrame points = at_rest(rest);
    std::mt19937_64 engine(2);
    for (int frame = 0; frame <= 2; ++frame) {
      break_some(points, frame / 2.0, engine);
      output.write_body(0, frame, points);
    }
    output.write_body(1, 0, sample_frame(1));
  }

  std::vector<surface::BodyReport> make() const {
    return surface::surface_run(folder.path(), options, [](int, int) {});
  }
  RenderMesh read(int frame) const {
    return read_surface(folder.path() / "block", frame).value_or(RenderMesh{});
  }

  const FilledShape shape = lattice_block({6, 5, 4}, 0.1);
  std::size_t fragments = 0;
  ScratchFolder folder;
  surface::RunOptions options{.bodies = {"block"}};
};

TEST_F(FragmentRun, GivesClosedTaggedMeshesWithUvsInEveryFormat) {
  for (const SurfaceFormat& format : surface_formats) {
    options.format = format.name;
    EXPECT_EQ(make().at(0).surfaces, 3);
    for (int frame = 0; frame <= 2; ++frame) {
      RenderMesh mesh = read(frame);
      EXPECT_TRUE(faulty_edges(mesh).empty());
      EXPECT_NEAR(enclosed_volume(mesh), 0.6 * 0.5 * 0.4, 1e-6);
      EXPECT_EQ(std::ranges::count(mesh.cracks, 0), shape.faces.size());
      mesh.uvs.resize(shape.uvs.size());
      EXPECT_EQ(mesh.uvs, shape.uvs);
    }
    EXPECT_EQ(piece_count(read(2)), fragments);
  }
}

TEST_F(FragmentRun, SaysThatShapeOptionsDoNotApply) {
  options.chosen_shape_options = {"radius", "smoothing"};
  EXPECT_THAT([&] { make(); }, throws_with<InputError>("--radius, --smoothing cannot apply to body 'block'"));
  options.bodies.clear();
  const std::vector<surface::BodyReport> reports = make();
  EXPECT_THAT(reports.at(0).warnings, testing::ElementsAre(testing::HasSubstr("--radius")));
  EXPECT_TRUE(reports.at(1).warnings.empty());
}

TEST_F(FragmentRun, NamesAFileThatIsMissingOrDoesNotFit) {
  const std::filesystem::path files = folder.path() / "block";
  std::filesystem::rename(files / "frame_0000.vtu", files / "frame_0003.vtu");
  EXPECT_THAT([&] { make(); }, throws_with<InputError>("frame_0003.vtu", "broke earlier"));
  std::filesystem::remove(files / "fragments.pliant");
  EXPECT_THAT([&] { make(); }, throws_with<InputError>("fragments.pliant"));
}

}  // namespace
}  // namespace pliant::test
