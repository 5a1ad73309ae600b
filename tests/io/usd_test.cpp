// What can be checked without a USD library. readers_test.py checks what USD makes of the files.

#include <fmt/core.h>
#include <fstream>
#include <limits>

#include "io/crate_packing.hpp"
#include "io/frame_check.hpp"
#include "io/sample_data.hpp"
#include "io/usd_frame.hpp"
#include "io/usd_mesh.hpp"
#include "io/usd_stage.hpp"
#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

using testing::HasSubstr;
using testing::Not;

constexpr float infinity = std::numeric_limits<float>::infinity();

RenderMesh triangle() {
  return {{{0, 0, 0}, {1, 0, 0}, {0, 1, 0}},
          {{1, 2, 3}, {4, 5, 6}, {7, 8, 9}},
          {{0, 1, 2}},
          {{0, 0}, {1, 0}, {0, 1}}};
}

class Usd : public testing::Test {
 protected:
  Usd() { record.formats = {"usd"}; }

  int next_file = 0;

  std::string stage_after(int frames) {
    for (; next_file <= frames; ++next_file)
      folder.write(fmt::format("{}/frame_{:04}.usd", record.bodies[0].name, next_file), "");
    record.frames = frames;
    write_usd_stage(folder.path(), record);
    return read_bytes(folder.path() / "stage.usda");
  }

  /// Inverts each byte of the file in turn, and counts the times that `read` refuses it.
  template <class Read>
  std::size_t refusals_of_damage(const Read& read) {
    const std::string whole = read_bytes(file);
    std::fstream stream(file, std::ios::in | std::ios::out | std::ios::binary);
    std::size_t refusals = 0;
    for (std::streamoff at = 0; at < std::ssize(whole); ++at) {
      stream.seekp(at).put(static_cast<char>(~whole[at])).flush();
      try {
        read();
      } catch (const InputError&) {
        ++refusals;
      }
      stream.seekp(at).put(whole[at]).flush();
    }
    return refusals;
  }

  ScratchFolder folder;
  std::filesystem::path file = folder.path() / "file.usd";
  RunRecord record = sample_record();
};

TEST(CratePacking, CountsLiteralsAsLz4Does) {
  const std::vector<std::pair<std::size_t, std::string>> openings{
      {14, {"\0\xE0", 2}}, {15, {"\0\xF0\0", 3}}, {269, {"\0\xF0\xFE", 3}}, {270, {"\0\xF0\xFF\0", 4}}};
  for (const auto& [size, opening] : openings) {
    const std::string bytes(size, '\xFF');
    EXPECT_EQ(pack_bytes(bytes), opening + bytes);
    EXPECT_EQ(unpack_bytes(opening + bytes), bytes);
    EXPECT_EQ(unpack_bytes(opening + bytes + 'x'), std::nullopt);
  }
}

TEST_F(Usd, MeshesReadBack) {
  RenderMesh bare = triangle();
  bare.uvs.clear();
  for (const RenderMesh& written : {triangle(), bare, RenderMesh{}}) {
    write_usd_mesh(file, written, {});
    const RenderMesh mesh = read_usd_mesh(file);
    EXPECT_EQ(mesh.positions, written.positions);
    EXPECT_EQ(mesh.velocities, written.velocities);
    EXPECT_EQ(mesh.triangles, written.triangles);
    EXPECT_EQ(mesh.uvs, written.uvs);
    EXPECT_THROW(read_usd_frame(file), InputError);
  }
}

TEST_F(Usd, BadMeshesAndCurvesAreNotWritten) {
  RenderMesh too_fast = triangle(), torn = triangle();
  too_fast.velocities[1][1] = infinity;
  torn.triangles[0][2] = 3;
  EXPECT_THAT([&] { write_usd_mesh(file, too_fast, {}); },
              throws_with<RunError>(file.string(), "not finite"));
  EXPECT_THROW(write_usd_mesh(file, torn, {}), std::invalid_argument);

  const FrameInfo too_thick{.form = BodyForm::strands, .radius = infinity};
  EXPECT_THAT([&] { write_usd_frame(file, sample_frame(2), too_thick); }, throws_with<RunError>("width"));
  EXPECT_THAT(files_under(folder.path()), testing::IsEmpty());
}

TEST_F(Usd, ADamagedFrameIsRefusedOrStaysConsistent) {
  BodyFrame strand = sample_frame(2), sheet = strand;
  strand.edges = {{0, 1}};
  sheet.faces = {{0, 1, 1}};
  const auto read = [&] {
    const BodyFrame frame = read_usd_frame(file);
    EXPECT_EQ(frame.positions.size(), 2);
    EXPECT_TRUE(has_sound_edges(frame) && has_sound_faces(frame));
    for (const Attribute& attribute : frame.attributes)
      EXPECT_EQ(attribute.values.size(), 2 * attribute.components);
  };
  for (const BodyForm form : {BodyForm::points, BodyForm::sheet, BodyForm::strands}) {
    write_usd_frame(file, has_faces(form) ? sheet : strand, {.form = form});
    EXPECT_GT(refusals_of_damage(read), 0);
  }
}

TEST_F(Usd, ADamagedMeshIsRefusedOrStaysConsistent) {
  write_usd_mesh(file, triangle(), {});
  const auto read = [&] {
    const RenderMesh mesh = read_usd_mesh(file);
    for (const auto& corners : mesh.triangles)
      EXPECT_THAT(corners, testing::Each(testing::Lt(mesh.positions.size())));
  };
  EXPECT_GT(refusals_of_damage(read), 0);
}

TEST_F(Usd, TheStageOfALiveRunLagsByUnderOnePercent) {
  EXPECT_THAT(stage_after(99), HasSubstr("frame_0099.usd"));
  EXPECT_THAT(stage_after(100), HasSubstr("frame_0100.usd"));
  EXPECT_THAT(stage_after(1000), HasSubstr("frame_1000.usd"));
  EXPECT_THAT(stage_after(1009), HasSubstr("endTimeCode = 1000\n"));
  EXPECT_THAT(stage_after(1010), HasSubstr("frame_1010.usd"));
  EXPECT_THAT(stage_after(1009), Not(HasSubstr("frame_1010.usd"))) << "a resumed run goes back";
  record.status = "interrupted";
  EXPECT_THAT(stage_after(1010), HasSubstr("frame_1010.usd"));
}

TEST_F(Usd, AStageDoesWithoutFramesThatWereMovedAway) {
  stage_after(2);
  std::filesystem::remove(folder.path() / record.bodies[0].name / "frame_0000.usd");
  EXPECT_THAT(stage_after(3), testing::AllOf(HasSubstr("frame_0001.usd"), Not(HasSubstr("frame_0000.usd"))));
}

TEST_F(Usd, AStageNeedsItsFileNameAndUsableBodyNames) {
  EXPECT_THAT(stage_after(1).substr(0, 1024), HasSubstr("Pliant output format 1"));
  EXPECT_NO_THROW(check_usd_stage(folder.path(), record));
  folder.write("stage.usda", "#usda 1.0\n");
  EXPECT_THAT([&] { check_usd_stage(folder.path(), record); }, throws_with<InputError>("in the way"));
  for (const char* name : {"Stage.usda", "a@@@b", "../ball"}) {
    record.bodies[0].name = name;
    EXPECT_THAT([&] { stage_after(1); }, throws_with<InputError>(name));
  }
}

}  // namespace
}  // namespace pliant::test
