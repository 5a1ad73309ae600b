#include "io/uv_file.hpp"

#include "io/layout.hpp"
#include "io/output_folder.hpp"
#include "io/sample_data.hpp"
#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

class UvFile : public testing::Test {
 protected:
  UvFile() {
    record.bodies[0] = {.name = "flag", .solver = "cloth", .spacing = 1, .radius = 0.002, .has_uvs = true};
    OutputFolder(folder.path(), record, false).write_uvs(0, written);
  }

  ScratchFolder folder;
  RunRecord record = sample_record({"flag", "ball"});
  const FaceUvs written{{{4, 2, 9}}, {{0, 0}, {1, 0.5F}, {-2, 3}}};
  const std::filesystem::path file = folder.path() / "flag" / uv_file_name;
};

TEST_F(UvFile, ReadsBackAndIsNotedInTheRecordWithTheRadius) {
  EXPECT_EQ(read_uv_file(file).faces, written.faces);
  EXPECT_EQ(read_uv_file(file).uvs, written.uvs);
  const std::vector<BodyRecord> bodies = read_run_record(folder.path() / record_file_name).bodies;
  EXPECT_EQ(std::pair(bodies[0].radius, bodies[0].has_uvs), std::pair(0.002, true));
  EXPECT_EQ(std::pair(bodies[1].radius, bodies[1].has_uvs), std::pair(0.0, false));
}

TEST_F(UvFile, IsRefusedIfItsArraysDoNotFit) {
  write_uv_file(file, {written.faces, {{0, 0}}});
  EXPECT_THAT([&] { read_uv_file(file); }, throws_with<InputError>(file.string(), "damaged"));
}

TEST_F(UvFile, OutlastsAResumeButNotAnOverwrite) {
  const OutputFolder resumed(folder.path(), record, -1, {}, {});
  EXPECT_TRUE(std::filesystem::exists(file));
  const OutputFolder replaced(folder.path(), sample_record(), true);
  EXPECT_FALSE(std::filesystem::exists(file.parent_path()));
}

TEST_F(UvFile, NeverReplacesAFileOfTheUsers) {
  folder.write("flag/uvs.pliant", "mine");
  EXPECT_THAT([&] { OutputFolder(folder.path(), record, true); },
              throws_with<InputError>("uvs.pliant", "in the way"));
}

}  // namespace
}  // namespace pliant::test
