#include "io/fragment_file.hpp"

#include "io/output_folder.hpp"
#include "io/sample_data.hpp"
#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

FragmentMesh sample_fragments() {
  return {.vertices = {{1000 + 1e-9, 0, 0}, {0, 1, 0}, {0, 0, 1}, {0, 0, 0}},
          .skin = {{{0, 1, 2}, 1}},
          .uvs = {{0, 0}, {1, 0}, {0, 0.5F}},
          .interfaces = {{{3, 2, 1}, {0, 1}}},
          .centers = {{1, 2, 3}, {4, 5, 6}},
          .links = {{0, 1}}};
}

TEST(FragmentFile, ReadsBackWhatWasWritten) {
  const ScratchFolder folder;
  write_fragment_file(folder.path() / "first", sample_fragments());
  const FragmentMesh mesh = read_fragment_file(folder.path() / "first");
  EXPECT_EQ(mesh.vertices.at(0).x, 1000 + 1e-9);
  EXPECT_EQ(mesh.skin.at(0).fragment, 1);
  EXPECT_EQ(mesh.uvs, sample_fragments().uvs);
  EXPECT_EQ(mesh.interfaces.at(0).corners, (Face{3, 2, 1}));
  EXPECT_EQ(mesh.centers.at(1).z, 6);
  EXPECT_EQ(mesh.links, sample_fragments().links);
  write_fragment_file(folder.path() / "empty", {});
  EXPECT_TRUE(read_fragment_file(folder.path() / "empty").vertices.empty());
}

TEST(FragmentFile, NamesAFileThatIsCutOrChangedAtAnyByte) {
  const ScratchFolder folder;
  const auto file = folder.path() / "rest";
  const auto read = [&] { read_fragment_file(file); };
  write_fragment_file(file, sample_fragments());
  const std::string whole = read_bytes(file);
  for (std::size_t byte = 0; byte < whole.size(); ++byte) {
    std::string changed = whole;
    changed[byte] ^= 4;
    for (const std::string& bytes : {changed, whole.substr(0, byte)}) {
      std::filesystem::remove(file);
      folder.write("rest", bytes);
      ASSERT_THAT(read, throws_with<InputError>(file.string())) << byte;
    }
  }
  FragmentMesh stray = sample_fragments();
  stray.interfaces[0].fragments[1] = 2;
  write_fragment_file(file, stray);
  EXPECT_THAT(read, throws_with<InputError>("do not fit each other"));
}

TEST(FragmentFile, IsPliantsOwnInAnOutputFolder) {
  const ScratchFolder folder;
  RunRecord record = sample_record();
  record.bodies[0].solver = "shape_matching";
  const auto file = folder.path() / "ball/fragments.pliant";
  TableTexts texts;
  {
    OutputFolder output(folder.path(), record, false);
    output.write_fragments(0, sample_fragments());
    texts = output.table_texts();
  }
  OutputFolder(folder.path(), record, -1, texts, {}).write_fragments(0, sample_fragments());
  EXPECT_EQ(read_fragment_file(file).centers.size(), 2);

  record.formats = {};
  OutputFolder(folder.path(), record, true).write_fragments(0, sample_fragments());
  EXPECT_FALSE(std::filesystem::exists(file.parent_path()));

  record.formats = {"ply"};
  folder.write("ball/fragments.pliant", "mine");
  EXPECT_THAT([&] { OutputFolder(folder.path(), record, true); }, throws_with<InputError>("in the way"));
}

}  // namespace
}  // namespace pliant::test
