#include "io/output_folder.hpp"
#include "io/sample_data.hpp"
#include "pliant/error.hpp"
#include "support/scratch_folder.hpp"

namespace pliant::test {
namespace {

namespace fs = std::filesystem;

class EarlierRun : public testing::Test {
 protected:
  static void run(const fs::path& path, const std::vector<std::string>& bodies, bool overwrite = false) {
    OutputFolder folder(path, sample_record(bodies), overwrite);
    for (int frame = 0; frame < 3; ++frame) {
      for (std::size_t body = 0; body < bodies.size(); ++body)
        folder.write_body(body, frame, sample_frame(1));
      folder.write_tables(frame, std::vector<BodyStatistics>(bodies.size()), {});
    }
  }

  /// Starts a run of another body over the earlier one, and gives the files that are not the new run's.
  std::set<std::string> left_by_overwriting() const {
    const OutputFolder folder(out, sample_record({"new"}), true);
    std::set<std::string> files = files_under(out);
    for (const char* name : {"run.json", "stats.csv", "forces.csv", "new.pvd"})
      EXPECT_EQ(files.erase(name), 1);
    return files;
  }

  ScratchFolder scratch;
  fs::path out = scratch.path() / "out";
};

TEST_F(EarlierRun, IsRefusedWithoutOverwrite) {
  run(out, {"ball"});
  const auto before = files_under(out);
  EXPECT_THAT([&] { OutputFolder::check_available(out, false); }, throws_with<InputError>("--overwrite"));
  EXPECT_THAT([&] { run(out, {"other"}); }, throws_with<InputError>("--overwrite"));
  OutputFolder::check_available(out, true);
  EXPECT_EQ(files_under(out), before);
}

TEST_F(EarlierRun, IsRefusedEvenIfOnlyItsFramesRemain) {
  run(out, {"ball"});
  for (const char* name : {"run.json", "stats.csv", "forces.csv", "ball.pvd"}) fs::remove(out / name);
  EXPECT_THAT([&] { run(out, {"ball"}); }, throws_with<InputError>("--overwrite"));
}

TEST_F(EarlierRun, UnrelatedFilesAreNoResults) {
  scratch.write("out/notes.txt", "mine");
  scratch.write("out/ball/photo.png", "mine");
  scratch.write("out/preview/frame_0000.png", "mine");
  run(out, {"ball"});
  EXPECT_EQ(read_bytes(out / "ball/photo.png"), "mine");
  EXPECT_EQ(read_bytes(out / "preview/frame_0000.png"), "mine");
}

TEST_F(EarlierRun, OverwriteRemovesAllOfIt) {
  run(out, {"ball", "sand"});
  scratch.write("out/preview/frame_0002.png", "picture");
  scratch.write("out/sand/.frame_0003.vtu.partial", "half");
  EXPECT_THAT(left_by_overwriting(), testing::IsEmpty());
  for (const char* name : {"ball", "sand", "preview"}) EXPECT_FALSE(exists(out / name)) << name;
  EXPECT_EQ(read_bytes(out / "stats.csv"), statistics_header);
}

TEST_F(EarlierRun, OverwriteKeepsTheUsersFiles) {
  run(out, {"ball"});
  fs::copy(out / "ball", out / "backup");
  fs::copy(out / "ball.pvd", out / "backup.pvd");
  fs::copy(out / "ball/frame_0001.ply", out / "ball/frame_0001_best.ply");
  std::set<std::string> kept{"notes.txt", "ball/frame_0007.ply", "ball/frame_0000.obj", "preview/poster.png"};
  for (const std::string& name : kept) scratch.write("out/" + name, "mine");
  kept.insert({"backup.pvd", "ball/frame_0001_best.ply"});
  for (const std::string& name : files_under(out / "backup")) kept.insert("backup/" + name);
  EXPECT_EQ(left_by_overwriting(), kept);
}

TEST_F(EarlierRun, AUsersFileUnderAResultsNameIsNeverReplaced) {
  for (const std::string name : {"run.json", "stats.csv", "ball", "ball.pvd", "ball/frame_0001.ply"}) {
    fs::remove_all(out);
    scratch.write("out/" + name, "mine");
    EXPECT_THAT([&] { run(out, {"ball"}, true); }, throws_with<InputError>(name, "in the way"));
    EXPECT_EQ(read_bytes(out / name), "mine");
  }
}

TEST_F(EarlierRun, OverwriteCopesWithADamagedRecord) {
  run(out, {"ball", "a,\"b\""});
  scratch.write("out/run.json", "{\"form");
  EXPECT_THAT(left_by_overwriting(), testing::IsEmpty());
}

TEST_F(EarlierRun, EditedNamesNeverReachOutsideTheFolder) {
  const fs::path neighbour = scratch.path() / "neighbour";
  run(neighbour, {"ball"});
  const auto before = files_under(neighbour);
  for (const std::string& name : {std::string("../neighbour/ball"), (neighbour / "ball").string()}) {
    run(out, {"ball"}, true);
    write_run_record(out / "run.json", sample_record({name}));
    scratch.write("out/stats.csv", std::string(statistics_header).append("0,0,").append(name).append(",1\n"));
    left_by_overwriting();
    EXPECT_EQ(files_under(neighbour), before);
  }
}

TEST_F(EarlierRun, LinksAreNotFollowed) {
  run(out, {"ball"});
  const fs::path elsewhere = scratch.path() / "elsewhere";
  fs::rename(out / "ball", elsewhere);
  scratch.write("elsewhere/frame_0000.png", "picture");
  fs::create_directory_symlink(elsewhere, out / "ball");
  fs::create_directory_symlink(elsewhere, out / "preview");
  const auto before = files_under(elsewhere);
  EXPECT_THAT([&] { run(out, {"ball"}, true); }, throws_with<InputError>("in the way"));
  EXPECT_THAT(left_by_overwriting(), testing::ElementsAre("ball", "preview"));
  EXPECT_EQ(files_under(elsewhere), before);
}

}  // namespace
}  // namespace pliant::test
